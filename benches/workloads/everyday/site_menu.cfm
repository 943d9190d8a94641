<cfsilent>
<!--- A site's menu: flat records from JSON become a tree, which a recursive custom tag writes out. --->
<cfset pages = []>
<cfloop from="1" to="120" index="id">
	<cfset arrayAppend(pages, { "id" = id, "parent" = id \ 4, "title" = "Q&A number #id#" })>
</cfloop>
<cfset stored = serializeJSON(pages)>
<cfset size = 0>
<cfloop from="1" to="200" index="visit">
	<cfset nodes = { "0" = { path = "", title = "Home", children = [] } }>
	<cfloop array="#deserializeJSON(stored)#" index="record">
		<cfset node = { path = nodes[record.parent].path & "/p" & record.id, title = record.title, children = [] }>
		<cfset nodes[record.id] = node>
		<cfset arrayAppend(nodes[record.parent].children, node)>
	</cfloop>
	<cfset request.current = nodes[visit MOD 120].path>
	<cfsavecontent variable="menu"><cf_menu_item item="#nodes[0]#"></cfsavecontent>
	<cfset size += len(menu) + find(" active", menu)>
</cfloop>
</cfsilent><cfoutput>#size#</cfoutput>
