<cfsilent>
<!--- Invoices: a query of lines is filtered with SQL for each customer, and written out as a page. --->
<cfset lines = queryNew("customer,item,count,price", "integer,varchar,integer,double")>
<cfloop from="1" to="1200" index="i">
	<cfset queryAddRow(lines, { customer = i MOD 60, item = "Bolt M#i MOD 12# <zinc>", count = i MOD 9 + 1, price = (i MOD 80) / 4 + 0.5 })>
</cfloop>
<cfset size = 0>
<cfloop from="1" to="1500" index="number">
	<cfquery name="bill" dbtype="query">
		SELECT * FROM lines WHERE customer = <cfqueryparam value="#number MOD 60#" cfsqltype="cf_sql_integer"> ORDER BY price DESC
	</cfquery>
	<cfset total = 0>
	<cfsavecontent variable="page"><cfoutput><h1>Invoice #numberFormat(number, "00000")#</h1><table><cfloop query="bill"><cfset amount = bill.count * bill.price><cfif bill.count GTE 5><cfset amount = amount * 0.75></cfif><cfset total += amount><tr><td>#bill.currentRow#</td><td>#xmlFormat(bill.item)#</td><td>#numberFormat(amount, "9,999.00")#</td></tr></cfloop></table><p>Due: #dollarFormat(total)#</p></cfoutput></cfsavecontent>
	<cfset size += len(page)>
</cfloop>
</cfsilent><cfoutput>#size#</cfoutput>
