/*
 * What this suite puts in a journal beyond TET's own format: docs/journal.md. Released journals
 * hold these words, so they never change.
 */
#pragma once

#define JOURNAL_FORMAT_VARIABLE "VSX_JOURNAL_FORMAT"
#define JOURNAL_FORMAT "1"

#define SHRINK_VARIABLE "VSX_SHRINK_SECONDS" /* journals without it have no shrunk steps */

/* Its value names the next variable, in whose value only \xNN is special: # and blanks are not. */
#define EXACT_VARIABLE "VSX_JOURNAL_EXACT"

/* How a 520 line starts. Lines without a mark are the transcript or the reason. */
#define MARK_TITLE "Assertion: "
#define MARK_KNOWN "Known failure"			/* the whole line */
#define MARK_INTERMITTENT "Known failure, intermittent" /* the whole line */
#define MARK_RULE "Rule: "
#define MARK_FAULT "Fault: " /* "DESCRIPTION; N steps" */
#define MARK_CONTINUED "\\ " /* the rest of a wrapped line */

/* The lines of an attachment, which comes last. */
#define MARK_STEP "S>"
#define MARK_PROGRAM "C>"	     /* in journals from before there were steps */
#define MARK_CHECKSUM "/* checksum " /* after either mark, in the first line */
