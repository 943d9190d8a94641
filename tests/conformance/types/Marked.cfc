interface {}
