"""Gets at a file's content: locates, unpacks and decodes it."""
