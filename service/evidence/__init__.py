"""Published results beside ours: what the Evidence page and `popscope validate` show."""
