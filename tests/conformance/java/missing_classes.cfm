<cfscript>
// A class of the JDK that has no stand-in fails when it is used, and any other when it is loaded.
frames = createObject("java", "javax.swing.JFrame");
writeOutput(isObject(frames)); // expect: true
for (use in [() => frames.init(), () => frames.EXIT_ON_CLOSE, () => createObject("java", "org.example.Driver")]) {
	try { use(); } catch (fusor.unsupported e) { writeOutput(e.message); }
}
// expect: the Java class [javax.swing.JFrame] is not supported
// expect: the Java class [javax.swing.JFrame] is not supported
// expect: the Java class [org.example.Driver] is not supported
</cfscript>
