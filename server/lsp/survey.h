// survey.h: the survey is the check of every file in the workspace, open or not, that the server makes while
// it has nothing else to do. Each change starts a new round. That costs little for the files that the change
// has left alone, because the project keeps their analyses.
// Invariant: a round works in short slices, between which messages are read.
#pragma once

#include "server/lsp/reports.h"

typedef struct {
    bool is_unfinished;
    uint64_t round;
    // How far the round has come in the open documents, the workspace's sources and the reports.
    uint32_t next_document, next_source, next_report;
    StringList loaded_files; // those that visited files import or include, and that are still to be visited
} Survey;

// Something has changed, so any file may have other diagnostics.
void survey_start_over(Survey *survey);
// Whether there is work, and nothing that it has to wait for: the index, the open documents or the client.
bool survey_can_work(const Server *server);
// Works for about a millisecond.
void survey_work(Server *server);
void survey_free(Survey *survey);
