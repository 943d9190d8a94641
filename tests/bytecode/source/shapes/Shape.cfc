component {
    function describe() {
        return "shape";
    }
}
