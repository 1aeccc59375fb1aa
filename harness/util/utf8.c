#include "harness/util/utf8.h"

static size_t encoded_length(uint32_t character)
{
	return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

void utf8_append(struct buffer *buffer, uint32_t character)
{
	static const unsigned char lead[] = {0, 0x00, 0xc0, 0xe0, 0xf0};
	size_t length = encoded_length(character);
	unsigned char bytes[4];

	for (size_t i = length - 1; i > 0; i--, character >>= 6)
		bytes[i] = (unsigned char)(0x80 | (character & 0x3f));
	bytes[0] = (unsigned char)(lead[length] | character);
	buffer_append(buffer, bytes, length);
}

size_t utf8_decode(const char *text, uint32_t *character)
{
	const unsigned char *bytes = (const unsigned char *)text;
	uint32_t value = bytes[0];

	*character = value;
	if (value < 0x80)
		return 1;
	if (value < 0xc0 || value >= 0xf8)
		return 0;

	size_t length = value < 0xe0 ? 2 : value < 0xf0 ? 3 : 4;

	value &= 0x7fu >> length;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		value = value << 6 | (bytes[i] & 0x3fu);
	}
	if (encoded_length(value) != length || value > 0x10ffff || (value & ~0x7ffu) == 0xd800)
		return 0;
	*character = value;
	return length;
}
