"""Files out: plain images, and the guards that keep any output off the inputs."""
