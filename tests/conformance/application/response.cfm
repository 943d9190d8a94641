<!--- The tags that shape a response. --->
dropped<cfcontent reset="true">kept
<cfheader name="X-Note" value="1"><cfheader statusCode="404"><cfcookie name="Theme" value="dark"><cfsetting requestTimeout="60" showDebugOutput="false">
<cfoutput>#cookie.theme# #getPageContext().getResponse().getStatus()# #getPageContext().getResponse().getHeader("X-Note")#</cfoutput>
<cfprocessingdirective suppressWhitespace="true">a   b
	c	</cfprocessingdirective>|
<cfsetting enableCfoutputOnly="true"><cfsetting enableCfoutputOnly="true"><cfsetting enableCfoutputOnly="false">hidden<cfsetting enableCfoutputOnly="false">shown
<cfsetting enableCfoutputOnly="true"><cfsetting enableCfoutputOnly="true"><cfsetting enableCfoutputOnly="reset">shown again
<cftransaction><cfoutput>#isWithinTransaction()#</cfoutput><cftransaction action="rollback" /></cftransaction> <cfoutput>#isWithinTransaction()#</cfoutput>
<cfflush>sent
