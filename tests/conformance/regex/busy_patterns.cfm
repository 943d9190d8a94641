<cfscript>
// A pattern gives the same answers before and after a text that is hard for it.
function show(value) { writeOutput(value & chr(10)); }
hard = repeatString("a", 600) & " " & repeatString("filler text ", 20000);
for (round = 1; round <= 2; round++) {
	show(reReplace("aab aac, caf#chr(233)#", "(a+)([bc])", "\2\1", "all"));
	show(arrayToList(reMatch("\b\w+[bc#chr(233)#]\b", "aab aad caf#chr(233)# #chr(233)#t#chr(233)#"), "|"));
	show(reReplace("aa bbb c", "(\w)\1+(?=\s[bc])", "<\1>", "all"));
	show(len(reReplace(hard & "ab", "(a+)([bc])", "\2", "all")));
	show(arrayLen(reMatch("\b\w+[bc#chr(233)#]\b", hard & "caf#chr(233)#")));
	show(len(reReplace(hard & "zz c", "(\w)\1+(?=\s[bc])", "", "all")));
}
show(reReplace("1234567", "(\d)(?=(\d{3})+$)", "\1,", "all"));
show(reReplace("the the end", "\b(\w+) \1\b", "\U\1", "all"));
show(reReplaceNoCase("<B>x</b> <i>y</I>", "<(\w)>(.*?)</\1>", "[\2]", "all"));
show(reFind("[\w.]+@\w+", hard) & " " & reFind("[\w.]+@\w+", "to: a.b@c"));
show(reFind("x(?:-a)?|y", "..y") & " " & reFind("(?!a-)b", "ab"));
</cfscript>
