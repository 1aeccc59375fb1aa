#include "harness/explore/players.h"

#include <unistd.h>

#include "harness/actor/cast.h"
#include "harness/actor/facts.h"

enum {
	NEEDS_ACCESS = NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE,
	NEEDS_CONTROL = NEEDS_IDENTITIES | NEEDS_CONTROL_PRIVILEGE,
};

static const struct part {
	const char *name;
	const struct identity *role;
	unsigned needs;
	bool only_on_linux;
} parts[PLAYERS] = {
	{"user", USER, 0, false},
	{"second", USER, 0, false},
	{"third", USER, 0, false},
	{"fourth", USER, 0, false},
	{"stranger", STRANGER, NEEDS_IDENTITIES, false},
	{"creator", CREATOR, NEEDS_IDENTITIES, false},
	{"owner", OWNER, NEEDS_IDENTITIES, false},
	{"peer", OWNER_GROUP, NEEDS_IDENTITIES, false},
	{"peer2", CREATOR_GROUP, NEEDS_IDENTITIES, false},
	{"guest", OWNER_SUPP_GROUP, NEEDS_IDENTITIES, false},
	{"guest2", CREATOR_SUPP_GROUP, NEEDS_IDENTITIES, false},
	{"shadow", OWNER_REAL_IDS, NEEDS_IDENTITIES, false},
	{"shadow2", CREATOR_REAL_IDS, NEEDS_IDENTITIES, false},
	{"root", ROOT_FOR_ACCESS, NEEDS_ACCESS, false},
	{"admin", ROOT_FOR_CONTROL, NEEDS_CONTROL, false},
	{"uid0", ROOT_WITHOUT_CAPS, NEEDS_IDENTITIES | NEEDS_CAPABILITIES, true},
	{"capable", ACCESS_CAPABLE, NEEDS_ACCESS | NEEDS_CAPABILITIES, true},
	{"capable2", CONTROL_CAPABLE, NEEDS_CONTROL | NEEDS_CAPABILITIES, true},
	{"wide", WIDE_IDS, NEEDS_IDENTITIES | NEEDS_WIDE_IDS, true},
};

static const struct identity *roles[PLAYERS];
static struct actor *actors[PLAYERS];

struct ipc_caller ideal_caller(enum player player)
{
	const struct identity *role = parts[player].role;

	return (struct ipc_caller){.pid = (pid_t)player + 1,
				   .thread = (int)player,
				   .uid = role->uid,
				   .gid = role->gid,
				   .groups = role->groups,
				   .group_count = role->group_count,
				   .privileges = role->privileges};
}

void cast_players(bool as_on_linux, struct ipc_caller callers[PLAYERS])
{
	for (enum player player = 0; player < PLAYERS; player++) {
		const struct part *part = &parts[player];
		bool in_reach = able(part->needs) && (as_on_linux || !part->only_on_linux);

		roles[player] = in_reach ? part->role : USER;
		callers[player] = ideal_caller(in_reach ? player : PLAYER_USER);
		callers[player].thread = (int)player;
		if (!able(NEEDS_IDENTITIES)) {
			callers[player].uid = geteuid();
			callers[player].gid = getegid();
		}
	}
}

struct actor *living_actor_of(enum player player)
{
	return actors[player] && !actors[player]->dead ? actors[player] : NULL;
}

struct actor *actor_of(enum player player)
{
	if (!living_actor_of(player))
		actors[player] = spawn_as(roles[player], parts[player].name);
	return actors[player];
}

struct actor *reader_like(enum player player)
{
	struct actor *reader = actor_for(roles[player]);

	reader->name = "reader";
	return reader;
}

void kill_player(enum player player)
{
	struct actor *actor = living_actor_of(player);

	if (!actor)
		return;
	send_signal(actor, SIGKILL);
	await_death(actor);
}

void forget_dead_players(void)
{
	for (enum player player = 0; player < PLAYERS; player++)
		actors[player] = living_actor_of(player);
	forget_dead_actors();
}
