<cfsilent>
<!--- Tag functions with output="false", named arguments, cfparam, cfswitch and list loops. --->
<cffunction name="shipping" returntype="numeric" output="false">
	<cfargument name="zone" type="string" required="true">
	<cfargument name="weight" type="numeric" required="false" default="1">
	<cfset var rate = 0>
	<cfswitch expression="#arguments.zone#">
		<cfcase value="home"><cfset rate = 2></cfcase>
		<cfcase value="near,coast"><cfset rate = 5></cfcase>
		<cfdefaultcase><cfset rate = 9></cfdefaultcase>
	</cfswitch>
	<cfreturn rate * arguments.weight>
</cffunction>
<cffunction name="describe" returntype="struct" output="false">
	<cfargument name="id" type="numeric" required="true">
	<cfset var result = structNew()>
	<cfset var zone = "">
	<cfset result.id = arguments.id>
	<cfset result.zones = "">
	<cfset result.cost = 0>
	<cfloop list="home,near,coast,far" index="zone">
		<cfif arguments.id MOD 3 EQ 0 OR zone IS NOT "far">
			<cfset result.zones = listAppend(result.zones, zone)>
			<cfset result.cost = result.cost + shipping(zone = zone, weight = arguments.id MOD 7)>
		</cfif>
	</cfloop>
	<cfreturn result>
</cffunction>
<cfset request.total = 0>
<cfloop from="1" to="60000" index="n">
	<cfparam name="url.discount" default="1">
	<cfset order = describe(n)>
	<cfif isDefined("order.cost") AND listLen(order.zones) GTE 3>
		<cfset request.total = request.total + order.cost - url.discount>
	</cfif>
</cfloop>
</cfsilent><cfoutput>#request.total#</cfoutput>
