name: typedoc
title: TypeDoc
path: [assets/navigation.js]
# A script builds the menu that leads to these.
standalone: ["{hierarchy,modules}.html"]
