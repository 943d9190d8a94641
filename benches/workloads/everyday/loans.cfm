<cfsilent>
<!--- Repayment schedules in tags: money arithmetic, dates, and a query that is filled cell by cell. --->
<cffunction name="schedule" returntype="query" output="false">
	<cfargument name="principal" type="numeric" required="true">
	<cfargument name="yearlyRate" type="numeric" required="true">
	<cfargument name="months" type="numeric" default="60">
	<cfset var rate = arguments.yearlyRate / 1200>
	<cfset var payment = round(arguments.principal * rate / (1 - (1 + rate) ^ -arguments.months) * 100) / 100>
	<cfset var balance = arguments.principal>
	<cfset var rows = queryNew("due,interest,balance", "date,double,double")>
	<cfset var n = 0>
	<cfloop from="1" to="#arguments.months#" index="n">
		<cfset local.due = dateAdd("m", n, createDate(2025, 1, 15))>
		<cfif listFind("1,7", dayOfWeek(local.due))><cfset local.due = dateAdd("d", 2, local.due)></cfif>
		<cfset local.interest = round(balance * rate * 100) / 100>
		<cfset balance = max(0, balance + local.interest - payment)>
		<cfset queryAddRow(rows)>
		<cfset querySetCell(rows, "due", local.due)>
		<cfset querySetCell(rows, "interest", local.interest)>
		<cfset querySetCell(rows, "balance", balance)>
	</cfloop>
	<cfreturn rows>
</cffunction>
<cfset total = 0>
<cfloop from="1" to="1500" index="loan">
	<cfset plan = schedule(principal = 5000 + loan * 13, yearlyRate = 3 + loan MOD 7)>
	<cfloop query="plan">
		<cfif year(plan.due) LT 2028 AND plan.balance GT 0><cfset total = total + int(plan.interest)></cfif>
	</cfloop>
</cfloop>
</cfsilent><cfoutput>#total#</cfoutput>
