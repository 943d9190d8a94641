component { function name() { return "mapped"; } }
