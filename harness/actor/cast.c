#include "harness/actor/cast.h"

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

const struct identity OWNER_GROUP[] = {{"peer", IDS(3, 12)}};
const struct identity CREATOR_GROUP[] = {{"peer", IDS(5, 11)}};
const struct identity OWNER_SUPP_GROUP[] = {
	{"guest", IDS(6, 16), .groups = {ID(8), ID(9), ID(12)}, .group_count = 3}};
const struct identity CREATOR_SUPP_GROUP[] = {
	{"guest", IDS(7, 17), .groups = {ID(11), ID(18), ID(19)}, .group_count = 3}};
const struct identity OWNER_REAL_IDS[] = {
	{"shadow", .uid = ID(8), .gid = ID(18), .real_uid = ID(2), .real_gid = ID(12)}};
const struct identity CREATOR_REAL_IDS[] = {
	{"shadow", .uid = ID(9), .gid = ID(19), .real_uid = ID(1), .real_gid = ID(11)}};
const struct identity ROOT_REAL_IDS[] = {{"shadow", .uid = ID(14), .gid = ID(15)}};

const struct identity ROOT_FOR_ACCESS[] = {{"root", .privileges = PRIVILEGE_ACCESS}};
const struct identity ROOT_FOR_CONTROL[] = {{"root", .privileges = PRIVILEGE_CONTROL}};

const struct identity ROOT_WITHOUT_CAPS[] = {{"root", .privileges = 0}};
const struct identity ACCESS_CAPABLE[] = {{"capable", IDS(13, 14), .privileges = PRIVILEGE_ACCESS}};
const struct identity CONTROL_CAPABLE[] = {
	{"capable", IDS(15, 14), .privileges = PRIVILEGE_CONTROL}};
const struct identity WIDE_IDS[] = {{"wide", .uid = WIDE_ID(2), .gid = WIDE_ID(12),
				     .real_uid = WIDE_ID(2), .real_gid = WIDE_ID(12)}};
