// Every fixed size of the firmware. Together they must fit one 64 KiB page.

/** Spans of the planning window, one unknown each: 160 m at a car's 5 m knot spacing. */
export const WINDOW_SPANS: i32 = 32;
/** The planners' workspace: 512 constraint rows. Past that, the far end of the window waits for a later replan. */
export const WORKSPACE_BYTES: i32 = 16384;
/** Centre-line segments under the window. Above `Packing.WindowPoints`, since a path can cut a hairpin short. */
export const LANE_SEGMENTS: i32 = 192;
/** Published spans. A power of two. */
export const PATH_SPANS: i32 = 64;
/** What is kept for fixes that arrive late: 30 ms samples of the motion, and 20 ms of each angle of attitude. Powers of two. */
export const MOTION_SAMPLES: i32 = 32;
export const SERIES_SAMPLES: i32 = 32;
/** Ticks of steering commands still on their way through the actuator. A power of two. */
export const COMMAND_TICKS: i32 = 64;
/** Characters of one NMEA sentence. The standard allows 82; RTK receivers send over 100. */
export const SENTENCE_CHARS: i32 = 200;
export const SENTENCE_FIELDS: i32 = 20;
