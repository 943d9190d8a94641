<cfsilent>
<!--- A grouped query written out as a page, with formatting. --->
<cfset orders = queryNew("customer,product,amount,placed", "varchar,varchar,double,timestamp")>
<cfloop from="1" to="2000" index="i">
	<cfset queryAddRow(orders)>
	<cfset querySetCell(orders, "customer", "Customer " & ceiling(i / 20))>
	<cfset querySetCell(orders, "product", "Part <#i MOD 37#>")>
	<cfset querySetCell(orders, "amount", (i * 17 MOD 1000) / 4)>
	<cfset querySetCell(orders, "placed", dateAdd("d", i MOD 365, createDate(2024, 1, 1)))>
</cfloop>
<cfset size = 0>
<cfloop from="1" to="30" index="pass">
	<cfsavecontent variable="page"><cfoutput query="orders" group="customer"><h2>#customer#</h2><cfset subtotal = 0><cfoutput><p class="#currentRow MOD 2 ? 'odd' : 'even'#">#htmlEditFormat(product)# #dollarFormat(orders.amount)# #dateFormat(placed, "yyyy-mm-dd")#</p><cfset subtotal += amount></cfoutput><b>#decimalFormat(subtotal)#</b></cfoutput></cfsavecontent>
	<cfset size += len(page)>
</cfloop>
</cfsilent><cfoutput>#size#</cfoutput>
