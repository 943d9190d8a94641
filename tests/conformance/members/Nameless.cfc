component implements="Named" {}
