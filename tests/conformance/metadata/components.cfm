<cfscript>
// Components' metadata, key for key.
include "outline.cfm";
outline(getMetadata(new Circle()));
// Lucee runs the body of a component to get its metadata.
silent { tagged = getComponentMetadata("Tagged"); }
outline(tagged);
outline(getComponentMetadata("Drawable").type);
getMetadata(new Circle()).cached = "shared";
outline(getMetadata(new Circle()).cached & " " & getComponentMetadata(new Circle()).cached & " " & new Circle().own().cached);
getComponentStaticScope("Circle").made = 4;
outline(Circle::made);
</cfscript>
