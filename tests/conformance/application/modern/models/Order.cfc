component { function name() { return "on the path"; } }
