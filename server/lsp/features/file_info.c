// file_info.c: lux/fileInfo, a request of our own, gives what an editor's status bar says about a file.
#include "server/lsp/feature.h"

static cJSON *file_info(Request *request) {
    // A program that is not known yet may include the file, and so decide its dialect.
    request->retry_after_index = request->indexing;
    if (request->retry_after_index) return NULL;

    const Analysis *file = request->file;
    const char *dialect = dialect_name(file->syntax->dialect);
    cJSON *info = cJSON_CreateObject();
    json_add_string(info, "dialect", dialect);
    json_add_format(info, "reason",
                    "LUX has two dialects: \"300k\" and the newer \"current\". This file is read as \"%s\" "
                    "because %s.",
                    dialect, project_dialect_reason(request->project, file));
    json_add_bool(info, "hasTopLevelCode", file->syntax->has_top_level_code);

    PathList programs = {0};
    project_programs_loading(request->project, file->path, &programs);
    cJSON *uris = json_add_array(info, "programs");
    VEC_EACH (path, &programs) json_add_string(uris, NULL, request_uri(request, *path));
    vec_free(&programs);
    return info;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    cJSON *ours = cJSON_GetObjectItemCaseSensitive(capabilities, "experimental");
    json_add_bool(ours ? ours : json_add_object(capabilities, "experimental"), "fileInfoProvider", true);
}

static const Method METHODS[] = {{"lux/fileInfo", file_info, NEEDS_FILE}, {0}};
const Feature file_info_feature = {METHODS, advertise};
