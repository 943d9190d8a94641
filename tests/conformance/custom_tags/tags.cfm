<!--- Finding custom tags, leaving them, and what they see. --->
<cfimport prefix="ui" taglib="library">
plain: <cf_report Size="1">
paired: <cf_report>body</cf_report>
by template: <cfmodule template="library/named.cfm" name="kept">
imported: <ui:wrap>a<ui:wrap>b</ui:wrap></ui:wrap>
exit tag at start: <cf_leave at="start" method="exitTag">body</cf_leave>
exit template at start: <cf_leave at="start" method="exitTemplate">body</cf_leave>
exit tag at end: <cf_leave at="end" method="exitTag">body</cf_leave>
loop at start: <cftry><cf_leave at="start" method="loop">body</cf_leave><cfcatch>error</cfcatch></cftry>
error in body: <cftry><ui:wrap>lost<cfthrow message="m"></ui:wrap><cfcatch>caught</cfcatch></cftry>
break in body: <cfloop from="1" to="2" index="i"><cf_report>in<cfbreak></cf_report></cfloop>
missing: <cftry><cf_nowhere><cfcatch><cfoutput>#cfcatch.type#</cfoutput></cfcatch></cftry>
<cfset list = []><cfset doomed = 1><cffunction name="helper"><cfreturn "helped"></cffunction>
caller: <cf_reach name="named"> <cfoutput>#made# #variables["a.b"]# #c.d# #named# #list[1]# #isDefined("doomed")#</cfoutput>
ancestors: <cf_outer level="1"><cf_outer level="2"><cf_inner></cf_outer></cf_outer>
