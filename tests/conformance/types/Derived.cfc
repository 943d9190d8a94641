component extends="Base" {}
