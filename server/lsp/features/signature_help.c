// signature_help.c: textDocument/signatureHelp.
#include "server/ide/signature_help.h"
#include "server/lsp/feature.h"

#define INFORMATION "textDocument.signatureHelp.signatureInformation"

enum { TRIGGERED_BY_CHARACTER = 2 };

static void add_label(const Request *request, const LineIndex *label, Span span, cJSON *parameter) {
    if (!client_supports(request, INFORMATION ".parameterInformation.labelOffsetSupport")) {
        json_add_text(parameter, "label", label->text.data + span.start, span.end - span.start);
        return;
    }
    cJSON *offsets = json_add_array(parameter, "label");
    json_add_integer(offsets, NULL, line_index_position(label, span.start, request->unit).column);
    json_add_integer(offsets, NULL, line_index_position(label, span.end, request->unit).column);
}

static cJSON *signature_json(const Request *request, const Signature *signature) {
    cJSON *json = cJSON_CreateObject();
    json_add_string(json, "label", signature->label);
    Markup markup = client_markup(request, INFORMATION ".documentationFormat");
    signature_document(signature, &markup);
    if (markup.text.length > 0) json_add(json, "documentation", markup_json(&markup));
    buffer_free(&markup.text);

    LineIndex label = {0};
    line_index_build(&label, text_of(signature->label));
    cJSON *parameters = json_add_array(json, "parameters");
    for (uint32_t i = 0; i < signature->parameter_count; i++)
        add_label(request, &label, signature->parameters[i].span, json_add_object(parameters, NULL));
    line_index_free(&label);
    return json;
}

static cJSON *help(Request *request) {
    Signature signature = signature_help(request->arena, request->file, request->offset);
    const cJSON *context = json_get(request->params, "context");
    bool is_unasked = json_integer(context, "triggerKind", 0) == TRIGGERED_BY_CHARACTER &&
                      !json_bool(context, "isRetrigger", false);
    if (!signature.label || (is_unasked && !signature_is_worth_opening(&signature))) return NULL;
    cJSON *result = cJSON_CreateObject();
    json_add(json_add_array(result, "signatures"), NULL, signature_json(request, &signature));
    json_add_integer(result, "activeSignature", 0);
    json_add_integer(result, "activeParameter", signature.active);
    return result;
}

static void advertise(const Request *request, cJSON *capabilities) {
    (void)request;
    // A word is whole once a space follows it.
    static const char *const TRIGGERS[] = {" ", "["};
    json_add(json_add_object(capabilities, "signatureHelpProvider"), "triggerCharacters",
             cJSON_CreateStringArray(TRIGGERS, COUNT_OF(TRIGGERS)));
}

static const Method METHODS[] = {{"textDocument/signatureHelp", help, NEEDS_POSITION}, {0}};
const Feature signature_help_feature = {METHODS, advertise};
