#include "harness/ipc/facilities.h"

#include "harness/ipc/keys.h"
#include "harness/ipc/sem/calls.h"

enum { MOST_FORMS = 256 }; /* of one facility */

const struct facility *const facilities[] = {&semaphores, &key_facility, NULL};

int form_number(const struct form *form)
{
	int facility = 0;

	while (facilities[facility + 1] && facilities[facility] != form->facility)
		facility++;
	return facility * MOST_FORMS + (int)(form - facilities[facility]->forms);
}

const struct form *form_numbered(int number)
{
	return &facilities[number / MOST_FORMS]->forms[number % MOST_FORMS];
}
