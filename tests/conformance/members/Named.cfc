interface { function name(); }
