<!---
    Totals the orders by product with SQL, and writes an HTML table.

        fusor examples/sales_report.cfm > report.html
        fusor examples/sales_report.cfm least=50
--->
<cfsilent>
    <cfparam name="url.least" type="numeric" default="0">
    <cfset orders = queryNew("product,quantity,price", "varchar,integer,double")>
    <cfloop array="#deserializeJSON(fileRead(expandPath('orders.json')))#" item="order">
        <cfset orders.addRow([order.product, order.count, order.price])>
    </cfloop>
    <cfquery name="sales" dbtype="query">
        SELECT product, SUM(quantity) AS sold, SUM(quantity * price) AS takings
        FROM orders
        GROUP BY product
        HAVING SUM(quantity * price) >= <cfqueryparam value="#url.least#" cfsqltype="double">
        ORDER BY takings DESC
    </cfquery>
</cfsilent><table>
  <tr><th>Product</th><th>Sold</th><th>Takings</th></tr>
<cfoutput query="sales">  <tr><td>#htmlEditFormat(product)#</td><td>#sold#</td><td>#dollarFormat(takings)#</td></tr>
</cfoutput></table>
