<!--- onError takes what the page does not catch. ---><cfthrow type="Page.Failed" message="no luck"><!--- expect: [Page.Failed: no luck, event ''] --->
