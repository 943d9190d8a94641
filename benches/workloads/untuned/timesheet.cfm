<cfsilent>
<!--- A monthly report from a query of hours worked, grouped by person, with totals. --->
<cfset hours = queryNew("person,project,worked,minutes", "varchar,varchar,date,integer")>
<cfset people = "Ames,Baker,Castillo,Dietrich,Eze,Fontaine,Gupta,Håkansson">
<cfloop list="#people#" index="who">
	<cfloop from="1" to="60" index="n">
		<cfset queryAddRow(hours)>
		<cfset querySetCell(hours, "person", who)>
		<cfset querySetCell(hours, "project", listGetAt("Intranet,R&D,Support", n MOD 3 + 1))>
		<cfset querySetCell(hours, "worked", createDate(2024, 3, n MOD 28 + 1))>
		<cfset querySetCell(hours, "minutes", 30 + (n * len(who) * 37) MOD 400)>
	</cfloop>
</cfloop>
<cffunction name="clock" returntype="string" output="false">
	<cfargument name="total" type="numeric" required="true">
	<cfreturn int(arguments.total / 60) & ":" & right("0" & arguments.total MOD 60, 2)>
</cffunction>
<cfset cells = 0>
<cfloop from="1" to="80" index="report">
	<cfset overall = 0>
	<cfsavecontent variable="html">
		<cfoutput query="hours" group="person">
			<h2>#encodeForHTML(person)#</h2>
			<cfset subtotal = 0>
			<cfoutput>
				<cfset isWeekend = listFind("1,7", dayOfWeek(worked)) GT 0>
				<cfset subtotal = subtotal + (isWeekend ? minutes * 2 : minutes)>
				<tr<cfif isWeekend> class="weekend"</cfif>><td>#dateFormat(worked, "ddd d mmm")#</td><td>#htmlEditFormat(project)#</td><td>#clock(minutes)#</td></tr>
			</cfoutput>
			<p>#clock(subtotal)#</p>
			<cfset overall += subtotal>
		</cfoutput>
	</cfsavecontent>
	<cfset cells += (len(html) - len(replace(html, "<td>", "", "all"))) / 4>
</cfloop>
</cfsilent><cfoutput>#cells# #clock(overall)#</cfoutput>
