abstract component {}
