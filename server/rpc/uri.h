// uri.h: between the client's URIs and the workspace's paths. The caller frees each result.
// A document that is no local file, such as `untitled:1`, has its URI for a path, with no leading slash.
#pragma once

// Every spelling of one URI gives the same path.
char *uri_to_path(const char *uri);
char *uri_from_path(const char *path);
