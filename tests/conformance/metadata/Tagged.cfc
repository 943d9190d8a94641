<cfcomponent hint="In tags" output="yes" persistent="false" extra="1">
	<cfproperty name="id" type="string" hint="Key">
	<cffunction name="run" access="package" returntype="String" output="no" hint="Runs" roles="admin" custom="c">
		<cfargument name="a" type="Numeric" required="yes" default="5" hint="First" displayname="A" extra="e">
		<cfargument name="b">
	</cffunction>
</cfcomponent>
