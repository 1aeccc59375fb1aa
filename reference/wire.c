#include "reference/wire.h"

#include <errno.h>
#include <sys/socket.h>

bool wire_send(int socket, const void *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t put = send(socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);

		if (put < 0 && errno != EINTR)
			return false;
		done += put > 0 ? (size_t)put : 0;
	}
	return true;
}

bool wire_receive(int socket, void *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t got = recv(socket, (char *)bytes + done, size - done, 0);

		if (got == 0 || (got < 0 && errno != EINTR))
			return false;
		done += got > 0 ? (size_t)got : 0;
	}
	return true;
}
