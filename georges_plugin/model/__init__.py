"""The values that pass between the stages. Only `arrays` loads a numeric library."""
