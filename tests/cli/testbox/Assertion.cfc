/** Stands in for TestBox's assertions. */
component {
    function isEqual(expected, actual) {
        if (isSimpleValue(actual) ? actual == expected : serializeJSON(actual) == serializeJSON(expected)) return;
        var message = "Expected [#getStringName(expected)#] but received [#getStringName(actual)#]";
        throw(type = "TestBox.AssertionFailed", message = message);
    }

    function getStringName(value) {
        return isSimpleValue(value) ? value : "something complex";
    }
}
