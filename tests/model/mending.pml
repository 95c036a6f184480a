/* The scan of workstation_agent/protocol/scan.py under the goal of goals/mending.py, and the attempts of everyday.py.
 *
 * Each workstation has room for one coat, and coat 0 is exposed. Unlike in protocol.pml, a pass has one root, nobody is
 * closed, and the best release wins: here, that of the first workstation. A search is named by its requester.
 *
 * graphs.pml, which the test writes, sets N, ABANDONS and REPEATS. Its choose_graph() fills `fits` and `holds`, and
 * `expected` with the outcome that a plain sequential search finds.
 */

#include "graphs.pml"

#define BIT(i) (1 << (i))
#define HAS(set, i) ((set) & BIT(i))
#define WITHOUT(set, i) ((set) & ~BIT(i))
#define EXPOSED 1  /* coats are bits too */
#define MOST_MOVES 2

/* The messages on their way, which arrive in any order: for each type and receiver, the senders. */
#define REQUEST 0
#define RELEASE 1
#define FAILURE 2
#define ACKNOWLEDGEMENT 3
#define DECLINE 4
#define MAIL(what, to) mail[5 * (to) + (what)]

byte fits[N], expected[N];

/* The blackboard */
byte holds[N];
bool is_exposed = true, settled, interrupted, gained;
byte root = N, moves, busy;

/* scan.Memory. Only the root and those that it asks wait for answers, so one search each is enough for that. */
byte asked_by[N], released_to[N], waiting[N], offers[N];
bool to_begin;

byte mail[5 * N];
byte abandons, repeats;
byte i, peer, some;  /* scratch, zero between steps */

inline pick(one, set) {
    if
    :: HAS(set, 0) -> one = 0
    :: HAS(set, 1) -> one = 1
    :: HAS(set, 2) -> one = 2
    :: HAS(set, 3) -> one = 3
    :: HAS(set, 4) -> one = 4
    fi
}

inline end_step() { d_step { i = 0; peer = 0; some = 0 } }

inline say(what, to) { MAIL(what, to) = MAIL(what, to) | BIT(me) }

inline say_to_all(what, stations) {
    for (i : 0 .. N - 1) {
        if
        :: HAS(stations, i) -> say(what, i)
        :: else
        fi
    }
}

/* FitCoat.requests: the peers whose coat fits. The last on a path must be able to take the exposed one. */
inline worth_asking(station, moves_left) {
    some = 0;
    for (i : 0 .. N - 1) {
        if
        :: i != station && i != root && (holds[i] & fits[station]) && (moves_left > 1 || (fits[i] & EXPOSED)) ->
            some = some | BIT(i)
        :: else
        fi
    }
}

inline check_holders() {
    some = (is_exposed -> EXPOSED : 0);
    for (i : 0 .. N - 1) {
        assert((some & holds[i]) == 0 && (holds[i] & ~fits[i]) == 0);
        some = some | holds[i]
    }
    assert(some == BIT(COATS) - 1)
}

/* Scan._take: the best release, or with none the exposed coat. */
inline take() {
    assert(HAS(busy, me) && !holds[me]);
    busy = WITHOUT(busy, me);
    if
    :: offers[me] ->
        peer = 0; do :: !HAS(offers[me], peer) -> peer++ :: else -> break od; /* the best */
        assert(HAS(released_to[peer], me));
        holds[me] = holds[peer]; holds[peer] = 0;
        busy = busy | BIT(peer); gained = true;
        say(ACKNOWLEDGEMENT, peer);
        say_to_all(DECLINE, WITHOUT(offers[me], peer));
        offers[me] = 0
    :: !offers[me] && is_exposed && (fits[me] & EXPOSED) -> holds[me] = EXPOSED; is_exposed = false
    :: else
    fi;
    check_holders()
}

/* Scan._all_answered, if all have */
inline conclude() {
    if
    :: !waiting[me] && me == root -> take()
    :: !waiting[me] && me != root && offers[me] -> released_to[me] = released_to[me] | BIT(root); say(RELEASE, root)
    :: !waiting[me] && me != root && !offers[me] -> say(FAILURE, root)
    :: else
    fi
}

inline ask_peers(moves_left) {
    if
    :: moves_left -> worth_asking(me, moves_left); waiting[me] = some; say_to_all(REQUEST, waiting[me])
    :: else
    fi;
    conclude()
}

/* Scan._on_request and FitCoat.releasable */
inline on_request() {
    if
    :: HAS(asked_by[me], peer) /* a repeat */
    :: else ->
        asked_by[me] = asked_by[me] | BIT(peer);
        if
        :: peer == root && moves == 2 -> ask_peers(1)
        :: else ->
            if
            :: holds[me] && (fits[me] & EXPOSED) -> released_to[me] = released_to[me] | BIT(peer); say(RELEASE, peer)
            :: else -> say(FAILURE, peer)
            fi
        fi
    fi
}

inline on_answer(what) {
    if
    :: HAS(waiting[me], peer) ->
        waiting[me] = WITHOUT(waiting[me], peer);
        offers[me] = offers[me] | (what == RELEASE -> BIT(peer) : 0);
        conclude()
    :: else
    fi
}

/* Scan.receive, for the reply to a release. Only the search that the root asked for has offers of its own. */
inline on_reply(what) {
    if
    :: HAS(released_to[me], peer) ->
        released_to[me] = WITHOUT(released_to[me], peer);
        if
        :: what == ACKNOWLEDGEMENT && peer == root -> take()
        :: what == ACKNOWLEDGEMENT && peer != root -> some = offers[me]; assert(!some); take()
        :: what == DECLINE && peer == root -> say_to_all(DECLINE, offers[me]); offers[me] = 0
        :: else
        fi
    :: else
    fi
}

inline fetch(what) {
    pick(peer, MAIL(what, me));
    if
    :: MAIL(what, me) = WITHOUT(MAIL(what, me), peer)
    :: repeats < REPEATS -> repeats++
    fi
}

proctype Workstation(byte me) {
end:
    do
    :: atomic { to_begin && me == root -> to_begin = false; ask_peers(moves); end_step() }
    :: atomic { MAIL(REQUEST, me) -> fetch(REQUEST); on_request(); end_step() }
    :: atomic { MAIL(RELEASE, me) -> fetch(RELEASE); on_answer(RELEASE); end_step() }
    :: atomic { MAIL(FAILURE, me) -> fetch(FAILURE); on_answer(FAILURE); end_step() }
    :: atomic { MAIL(ACKNOWLEDGEMENT, me) -> fetch(ACKNOWLEDGEMENT); on_reply(ACKNOWLEDGEMENT); end_step() }
    :: atomic { MAIL(DECLINE, me) -> fetch(DECLINE); on_reply(DECLINE); end_step() }
    od
}

/* A new stamp: all memories start afresh, and whatever is on its way will be dropped. */
inline new_stamp() {
    for (i : 0 .. N - 1) { asked_by[i] = 0; released_to[i] = 0; waiting[i] = 0; offers[i] = 0 }
    for (i : 0 .. 5 * N - 1) { mail[i] = 0 }
    busy = 0; to_begin = false
}

/* core._reset and everyday._place_a_coat: the next attempt, or the first again after a path that broke. */
inline reset() {
    new_stamp();
    if
    :: interrupted || gained || root == N -> moves = 0; root = 0
    :: else -> root++
    fi;
    do
    :: is_exposed && moves <= MOST_MOVES && root == N -> moves++; root = 0
    :: is_exposed && moves <= MOST_MOVES && root < N ->
        worth_asking(root, moves);
        if
        :: !holds[root] && (moves -> some : fits[root] & EXPOSED) -> busy = BIT(root); to_begin = true; break
        :: else -> root++
        fi
    :: else -> settled = true; break
    od;
    interrupted = false; gained = false
}

init {
    atomic {
        choose_graph();
        for (i : 0 .. N - 1) { run Workstation(i) }
        end_step()
    }
    do
    :: atomic { !busy && !settled -> reset(); end_step() }
    /* membership.retry, which follows any loss, crash or time-out */
    :: atomic { busy && abandons < ABANDONS -> new_stamp(); interrupted = true; abandons++; end_step() }
    :: timeout -> break
    od;
    assert(settled);
    atomic {
        for (i : 0 .. N - 1) { some = some | expected[i] }
        assert(is_exposed == !(some & EXPOSED));
        for (i : 0 .. N - 1) { assert(abandons || holds[i] == expected[i]) }
    }
}
