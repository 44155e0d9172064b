"""Finding a word by its image, after Ribeiro et al., Ancient Word Indexing Using Fuzzy Methods."""
