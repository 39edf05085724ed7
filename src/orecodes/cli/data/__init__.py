"""What the commands read and write: word files, arrays, and where their records go."""
