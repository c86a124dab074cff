#include "vm/window/speaker.h"

#include <math.h>

enum {
    SAMPLES_PER_SECOND = 48000,
    TONE_SAMPLES = SAMPLES_PER_SECOND * 12 / 100,
    FADE_SAMPLES = SAMPLES_PER_SECOND / 250, // a tone that starts or stops at full strength clicks
    DEVICE_BUFFER_SAMPLES = 512,             // a tone starts at most this late, which is less than a frame
    AMPLITUDE = INT16_MAX / 4,
};

typedef void (*AlsaErrorHandler)(const char *file, int line, const char *function, int error,
                                 const char *format, ...);

static void ignore_alsa_error(const char *file, int line, const char *function, int error, const char *format,
                              ...) {
    (void)file, (void)line, (void)function, (void)error, (void)format;
}

static SDL_AudioDeviceID open_device(const Sdl *sdl) {
    // With no sound card, Linux's sound library would print a screenful among the program's own messages.
    int (*set_alsa_handler)(AlsaErrorHandler);
    if (sdl_find_function(sdl, "snd_lib_error_set_handler", &set_alsa_handler))
        set_alsa_handler(ignore_alsa_error);

    if (sdl->InitSubSystem(SDL_INIT_AUDIO) != 0) return 0;
    SDL_AudioSpec format = {
        .freq = SAMPLES_PER_SECOND, .format = AUDIO_S16SYS, .channels = 1, .samples = DEVICE_BUFFER_SAMPLES};
    SDL_AudioDeviceID device = sdl->OpenAudioDevice(NULL, 0, &format, NULL, 0);
    if (device) sdl->PauseAudioDevice(device, 0);
    return device;
}

void speaker_play(Speaker *speaker, const Sdl *sdl, int32_t hertz) {
    if (!speaker->has_tried_to_open) speaker->device = open_device(sdl);
    speaker->has_tried_to_open = true;
    if (!speaker->device) return;
    sdl->ClearQueuedAudio(speaker->device);
    // No one hears a higher tone, and sampled at this rate it would come out as a lower one.
    if (hertz <= 0 || hertz >= SAMPLES_PER_SECOND / 2) return;
    int16_t samples[TONE_SAMPLES];
    for (int i = 0; i < TONE_SAMPLES; i++) {
        double strength = fmin(1, fmin(i, TONE_SAMPLES - 1 - i) / FADE_SAMPLES);
        samples[i] = (int16_t)(AMPLITUDE * strength * sin(2 * M_PI * hertz * i / SAMPLES_PER_SECOND));
    }
    sdl->QueueAudio(speaker->device, samples, sizeof samples);
}
