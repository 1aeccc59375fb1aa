/*
 * Who the players are, and the actors that play them. Actors serve many sequences: forks are slow.
 */
#pragma once

#include "harness/actor/actor.h"
#include "harness/explore/move.h"

/* As the cast has it, whatever this system allows. */
struct ipc_caller ideal_caller(enum player player);

/* A player whose identity is out of reach here is one more process of USER. */
void cast_players(bool as_on_linux, struct ipc_caller callers[PLAYERS]);

struct actor *actor_of(enum player player);	   /* starts one if need be */
struct actor *living_actor_of(enum player player); /* or NULL */
struct actor *reader_like(enum player player);	   /* another process of the same identity */

void kill_player(enum player player); /* off the record */
void forget_dead_players(void);	      /* the transcript must be clear */
