// uri.h: between the client's URIs and the workspace's paths. The caller frees each result.
// A document that is no file, such as `untitled:1`, has its URI for a path, with no leading slash.
// Where the editor supplies the files (HAS_FOREIGN_PATHS), those of any scheme have paths too, below a folder
// that is named for the scheme and the host: `vscode-vfs://github/a/b.lux` is `/vscode-vfs:github/a/b.lux`.
#pragma once

// Every spelling of one URI gives the same path.
char *uri_to_path(const char *uri);
char *uri_from_path(const char *path);

// For where a protocol has a plain path. The client may still write a URI, or a path of Windows.
// A relative path stays as it is.
char *uri_read_client_path(const char *written);
// A path as the client's own system writes it, or the URI of a file that is not on that system.
char *uri_write_client_path(const char *path);
