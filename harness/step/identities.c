#include "harness/step/identities.h"

#include <string.h>

#include "reference/model/model.h"

#define ID(n) (FIRST_ID + (n))
#define WIDE_ID(n) (ID(n) + WIDE_ID_OFFSET)

/* Effective uid and gid, with real ones that match nothing. */
#define IDS(user, group) \
	.uid = ID(user), .gid = ID(group), .real_uid = ID(20 + (user)), .real_gid = ID(40)

const struct identity USER[] = {
	{"user", .uid = ID(0), .gid = ID(10), .real_uid = ID(0), .real_gid = ID(10)}};
const struct identity NOBODY[] = {
	{"nobody", .uid = ID(50), .gid = ID(51), .real_uid = ID(50), .real_gid = ID(51)}};
const struct identity INVOKER[] = {{"invoker", .privileges = PRIVILEGE_ACCESS | PRIVILEGE_CONTROL}};

const struct identity CREATOR[] = {{"creator", IDS(1, 11)}};
const struct identity OWNER[] = {{"owner", IDS(2, 12)}};
/* Its groups have the numbers of the two uids, to catch a system that mixes the kinds up. */
const struct identity STRANGER[] = {{"stranger", IDS(4, 2), .groups = {ID(1)}, .group_count = 1}};

const struct identity OWNER_GROUP[] = {{"owner_group", IDS(3, 12)}};
const struct identity CREATOR_GROUP[] = {{"creator_group", IDS(5, 11)}};
const struct identity OWNER_SUPP_GROUP[] = {
	{"owner_supp_group", IDS(6, 16), .groups = {ID(8), ID(9), ID(12)}, .group_count = 3}};
const struct identity CREATOR_SUPP_GROUP[] = {
	{"creator_supp_group", IDS(7, 17), .groups = {ID(11), ID(18), ID(19)}, .group_count = 3}};
const struct identity OWNER_REAL_IDS[] = {
	{"owner_real_ids", .uid = ID(8), .gid = ID(18), .real_uid = ID(2), .real_gid = ID(12)}};
const struct identity CREATOR_REAL_IDS[] = {
	{"creator_real_ids", .uid = ID(9), .gid = ID(19), .real_uid = ID(1), .real_gid = ID(11)}};
const struct identity ROOT_REAL_IDS[] = {{"root_real_ids", .uid = ID(14), .gid = ID(15)}};

const struct identity ROOT_FOR_ACCESS[] = {{"root_for_access", .privileges = PRIVILEGE_ACCESS}};
const struct identity ROOT_FOR_CONTROL[] = {{"root_for_control", .privileges = PRIVILEGE_CONTROL}};

const struct identity ROOT_WITHOUT_CAPS[] = {{"root_without_caps", .privileges = 0}};
const struct identity ACCESS_CAPABLE[] = {
	{"access_capable", IDS(13, 14), .privileges = PRIVILEGE_ACCESS}};
const struct identity CONTROL_CAPABLE[] = {
	{"control_capable", IDS(15, 14), .privileges = PRIVILEGE_CONTROL}};
const struct identity WIDE_IDS[] = {{"wide_ids", .uid = WIDE_ID(2), .gid = WIDE_ID(12),
				     .real_uid = WIDE_ID(2), .real_gid = WIDE_ID(12)}};

const struct identity *const identities[] = {
	USER,
	STRANGER,
	CREATOR,
	OWNER,
	OWNER_GROUP,
	CREATOR_GROUP,
	OWNER_SUPP_GROUP,
	CREATOR_SUPP_GROUP,
	OWNER_REAL_IDS,
	CREATOR_REAL_IDS,
	ROOT_FOR_ACCESS,
	ROOT_FOR_CONTROL,
	ROOT_WITHOUT_CAPS,
	ACCESS_CAPABLE,
	CONTROL_CAPABLE,
	WIDE_IDS,
	ROOT_REAL_IDS,
	NOBODY,
	INVOKER,
	NULL,
};

static const struct identity *identity_starting(const char *name, size_t length)
{
	const struct identity *const *identity = identities;

	while (*identity &&
	       (strncmp((*identity)->name, name, length) != 0 || (*identity)->name[length]))
		identity++;
	return *identity;
}

const struct identity *identity_named(const char *name)
{
	return identity_starting(name, strlen(name));
}

const struct identity *identity_of_process(const char *name)
{
	const struct identity *identity = identity_starting(name, strcspn(name, ".0123456789"));

	return identity ? identity : USER;
}
