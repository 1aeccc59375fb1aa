/*
 * The fixed parts of the HTML page. Without the script, all transcripts but those of passes show.
 */
#pragma once

extern const char page_head[]; /* up to the title */
extern const char page_script[];
