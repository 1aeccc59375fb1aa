#include "reference/wire.h"

#include <errno.h>
#include <fcntl.h>

#include "reference/direct.h"

size_t wire_size(const struct wire_request *wire)
{
	return sizeof(*wire) + wire->caller.group_count * sizeof(gid_t) + wire->data_size;
}

int wire_move_aside(int fd)
{
	enum { ABOVE_STREAMS = 3, ABOVE_SCRIPTS = 10 };

	if (fd < 0 || fd >= ABOVE_SCRIPTS)
		return fd;

	int moved = direct_fcntl(fd, F_DUPFD, ABOVE_SCRIPTS);

	if (moved < 0 && fd >= ABOVE_STREAMS)
		return fd;
	if (moved < 0)
		moved = direct_fcntl(fd, F_DUPFD, ABOVE_STREAMS);
	direct_close(fd);
	return moved;
}

bool wire_send(int socket, const void *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t put = direct_send(socket, (const char *)bytes + done, size - done);

		if (put < 0 && errno != EINTR)
			return false;
		done += put > 0 ? (size_t)put : 0;
	}
	return true;
}

bool wire_receive(int socket, void *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t got = direct_recv(socket, (char *)bytes + done, size - done);

		if (got == 0 || (got < 0 && errno != EINTR))
			return false;
		done += got > 0 ? (size_t)got : 0;
	}
	return true;
}
