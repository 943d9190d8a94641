<cfsilent>
<!--- Cleaning a mailing list in tags: tidy names and numbers, drop repeats, and sort what is left. --->
<cffunction name="titleCase" returntype="string" output="false">
	<cfargument name="text" type="string" required="true">
	<cfset var result = "">
	<cfloop list="#lCase(arguments.text)#" delimiters=" " index="local.word">
		<cfset result = listAppend(result, uCase(left(local.word, 1)) & mid(local.word, 2, len(local.word)), " ")>
	</cfloop>
	<cfreturn result>
</cffunction>
<cfset firsts = listToArray("ADA,bo,Cyril,dee dee,ELIF,femi,Greta")>
<cfset lasts = listToArray("okafor,SMITH,van der berg,Li,MORALES")>
<cfset rows = arrayNew(1)>
<cfloop from="1" to="3000" index="i">
	<cfset arrayAppend(rows, " #firsts[i MOD 7 + 1]#  #lasts[i MOD 5 + 1]# |User#i MOD 2200##i MOD 41 ? '@' : ' at '#Example.org |(555) #100 + i MOD 900#-#1000 + i#")>
</cfloop>
<cfset size = 0>
<cfloop from="1" to="12" index="pass">
	<cfset people = structNew()>
	<cfloop array="#rows#" index="row">
		<cfset email = lCase(trim(listGetAt(row, 2, "|")))>
		<cfif isValid("email", email) AND NOT structKeyExists(people, email)>
			<cfset digits = reReplace(listLast(row, "|"), "[^0-9]", "", "all")>
			<cfset person = structNew()>
			<cfset person.name = titleCase(listFirst(row, "|"))>
			<cfset person.phone = "#left(digits, 3)#.#mid(digits, 4, 3)#.#right(digits, 4)#">
			<cfset people[email] = person>
		</cfif>
	</cfloop>
	<cfloop array="#structSort(people, 'textnocase', 'asc', 'name')#" index="email">
		<cfset size = size + len(people[email].name) + len(people[email].phone)>
	</cfloop>
</cfloop>
</cfsilent><cfoutput>#size#</cfoutput>
