<cfif thisTag.executionMode == "end" && --attributes.times><cfexit method="loop"></cfif>
