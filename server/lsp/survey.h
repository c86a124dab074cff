// survey.h: checks every file of the workspace while the server has nothing else to do. Each change starts a
// new round, which costs little for the files that it has left alone: the project keeps their analyses.
// Invariant: a round works in short slices, between which messages are read.
#pragma once

#include <uv.h>

#include "server/lsp/reports.h"

typedef struct {
    uv_timer_t *timer;
    void (*on_end)(Server *server);
    uint64_t quiet_from; // the loop's time at which typing counts as paused

    bool is_due; // the round has not ended
    uint64_t round;
    uint32_t next_document, next_source, next_report;
    StringList loaded; // still to visit: what the visited files import or include
} Survey;

// `on_end` is called after each round.
void survey_init(Server *server, void (*on_end)(Server *server));
// Something has changed, so any file may have other diagnostics.
void survey_start_over(Server *server);
// Holds the work back until the user has stopped typing.
void survey_note_keystroke(Server *server);
// Schedules the work, unless there is none or it has to wait for the index.
void survey_resume(Server *server);
void survey_free(Server *server);
