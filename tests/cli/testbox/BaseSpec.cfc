/** Stands in for TestBox's base of all bundles. */
component {
    this.outermost = { suites: [] };
    this.$assert = new Assertion();
    this.$debugBuffer = [];
    variables.current = this.outermost;

    function describe(name, body, skip = false) {
        var outer = current;
        current = { name: name, skip: skip, specs: [], suites: [] };
        outer.suites.append(current);
        body();
        current = outer;
    }

    function it(name, body, label = "") {
        current.specs.append({ name: name, body: body, label: label });
    }

    function expect(actual) {
        return { toBe: (expected) => this.$assert.isEqual(expected, actual) };
    }

    function debug(value) {
        this.$debugBuffer.append({ data: value });
    }
}
