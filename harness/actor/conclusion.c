#include "harness/actor/conclusion.h"

#include <setjmp.h>

static struct frame {
	jmp_buf return_point;
	struct conclusion *conclusion;
	struct frame *outer;
} * innermost;

bool concludes(void (*body)(void), struct conclusion *conclusion)
{
	struct frame frame = {.conclusion = conclusion, .outer = innermost};

	innermost = &frame;
	if (setjmp(frame.return_point)) {
		innermost = frame.outer;
		return true;
	}
	body();
	innermost = frame.outer;
	return false;
}

void conclude(enum verdict verdict, const char *reason, ...)
{
	struct conclusion *conclusion = innermost->conclusion;
	va_list args;

	conclusion->verdict = verdict;
	buffer_clear(&conclusion->reason);
	if (reason) {
		va_start(args, reason);
		buffer_vprintf(&conclusion->reason, reason, args);
		va_end(args);
		buffer_append(&conclusion->reason, "\n", 1);
	}
	longjmp(innermost->return_point, 1);
}
