/* The scan of workstation_agent/protocol/scan.py, for one part at a time, under a loop of passes.
 *
 * Under policy `paper` a workstation has one cycle (goals/cycle.py). Under `lookahead` it has two, and the `early`
 * parts must be painted in the first (goals/load.py). It then has two searches: for any part, and for a late one.
 *
 * Sets of workstations, searches and parts are bit masks. A step is atomic because the product's is: its one write
 * is refused and decided again if anything came between. graphs.pml, which the test writes, sets N, PARTS, CYCLES,
 * ABANDONS and REPEATS, and has choose_graph(), which fills `fits`, `early` and `maximum`.
 */

#include "graphs.pml"

#define PAPER (CYCLES == 1)
#define BIT(i) (1 << (i))
#define HAS(set, i) ((set) & BIT(i))
#define WITHOUT(set, i) ((set) & ~BIT(i))
#define BUT_ONE(set) ((set) & ((set) - 1))
#define ALL (BIT(PARTS) - 1)

/* A search is named by its workstation and its `after`. */
#define SEARCHES (N * CYCLES)
#define SEARCH_OF(station, after) ((station) * CYCLES + (after))
#define STATION(search) ((search) / CYCLES)
#define AFTER(search) ((search) % CYCLES)
#define NOBODY SEARCHES

/* goals.load.Load, for a workstation that holds these parts */
#define LATER_THAN(cycle) ((cycle) == 0 -> ALL : ((cycle) == 1 -> ALL & ~early : 0))
#define LAST_FULL(held) (BUT_ONE(held) -> 2 : ((held) & early -> 1 : 0))
#define ROOM_FOR(station) (fits[station] & LATER_THAN(LAST_FULL(holds[station])))
#define EARLIEST(held, parts) ((parts) & early -> (parts) & early : (BUT_ONE(held) -> (parts) : 0))
#define WANTED(held, search) EARLIEST(held, (held) & fits[STATION(search)] & LATER_THAN(AFTER(search)))
#define FULL_BEFORE(held, parts) (!((parts) & early) && ((held) & early) -> 1 : 0)

/* A step that writes nothing may rest on a copy as old as the pass. */
#define SEES_HELD(station) (old_copy -> held_at_reset[station] : holds[station])
#define SEES_SPARE(station, after) ((old_copy -> exposed_at_reset : exposed) & fits[station] & LATER_THAN(after))

/* Scan._has_searched */
#define HAS_SEARCHED(after) (state[SEARCH_OF(me, 0)] != ACTIVE || state[SEARCH_OF(me, after)] != ACTIVE)

/* The messages on their way, which arrive in any order. A release and a failure go from a workstation to a search,
 * and the others from a search to a workstation. */
#define REQUEST 0
#define RELEASE 1
#define FAILURE 2
#define ACKNOWLEDGEMENT 3
#define DECLINE 4
#define MAIL(what, to) mail[5 * (to) + (what)]

mtype = { ACTIVE, SCANNING, RELEASING, CLOSED, CLAIM, SEARCH };

byte fits[N], early, maximum;

/* The blackboard */
byte holds[N], exposed;
mtype task;
byte owes[N], busy;  /* Pass.busy: how often it names each workstation, and its length */
bool gained, interrupted, settled;
byte held_at_reset[N], exposed_at_reset;

/* scan.Memory */
mtype state[SEARCHES] = ACTIVE;
byte requester[SEARCHES] = NOBODY, giving[SEARCHES], waiting[SEARCHES], offers[SEARCHES];
byte to_begin, have_written;  /* workstations */

byte mail[5 * SEARCHES];
byte stale_type, stale_from, stale_to = NOBODY;  /* a message that has outlived its pass */
byte abandons, repeats;

byte i, own, peer, part, some, others;  /* scratch, zero between steps; `own` is the search that acts */
bool old_copy;

inline pick(one, set) {
    if
    :: HAS(set, 0) -> one = 0
    :: HAS(set, 1) -> one = 1
    :: HAS(set, 2) -> one = 2
    :: HAS(set, 3) -> one = 3
    :: HAS(set, 4) -> one = 4
    :: HAS(set, 5) -> one = 5
    fi
}

inline end_step() { d_step { i = 0; own = 0; peer = 0; part = 0; some = 0; others = 0; old_copy = false } }

inline say(what, from, to) { MAIL(what, to) = MAIL(what, to) | BIT(from) }

inline say_to_all(what, stations) {
    for (i : 0 .. N - 1) {
        if
        :: HAS(stations, i) -> say(what, own, i)
        :: else
        fi
    }
}

inline close() { say_to_all(DECLINE, offers[own]); state[own] = CLOSED; offers[own] = 0; giving[own] = 0 }

/* Memory.searches is keyed by the requester. */
inline find(found, station, asker) {
    found = (requester[SEARCH_OF(station, 0)] == asker -> SEARCH_OF(station, 0) : SEARCH_OF(station, CYCLES - 1));
    found = (requester[found] == asker -> found : NOBODY)
}

/* Every part is exposed or has one holder, whom it fits and who can paint all that it holds in time. */
inline check_holders() {
    some = exposed;
    for (i : 0 .. N - 1) {
        assert((some & holds[i]) == 0 && (holds[i] & ~fits[i]) == 0);
        assert(!BUT_ONE(holds[i] & early) && !BUT_ONE(BUT_ONE(holds[i])));
        some = some | holds[i]
    }
    assert(some == ALL)
}

/* The peers whose offer to `own` still stands and has room. */
inline good_offers() {
    some = 0;
    for (i : 0 .. N - 1) {
        if
        :: own != NOBODY && HAS(offers[own], i) ->
            find(others, i, own);
            assert(others != NOBODY && state[others] == RELEASING);
            some = some | ((giving[others] & holds[i] & ROOM_FOR(me)) -> BIT(i) : 0)
        :: else
        fi
    }
}

/* Scan._take: exposed parts first, then releases. A root takes all that it has room for, and any other one part. */
inline take(is_root) {
    do
    :: d_step { good_offers(); others = exposed & ROOM_FOR(me) };
       if
       :: others ->
           pick(part, others);
           holds[me] = holds[me] | BIT(part);
           exposed = WITHOUT(exposed, part)
       :: !others && some ->
           pick(peer, some);
           find(others, peer, own);
           holds[me] = holds[me] | giving[others];
           holds[peer] = holds[peer] & ~giving[others];
           owes[peer]++; busy++;
           offers[own] = WITHOUT(offers[own], peer);
           say(ACKNOWLEDGEMENT, own, peer)
       :: else -> break
       fi;
       if
       :: is_root -> gained = !PAPER
       :: else -> break
       fi
    od;
    assert(owes[me]);
    d_step {
        owes[me]--; busy--;
        have_written = have_written | BIT(me);
        if
        :: own != NOBODY -> close()
        :: else
        fi;
        check_holders()
    }
}

/* Scan._answer */
inline answer(replaceable) {
    if
    :: replaceable -> state[own] = RELEASING; say(RELEASE, me, requester[own])
    :: else -> state[own] = CLOSED; giving[own] = 0; say(FAILURE, me, requester[own])
    fi
}

/* Scan._all_answered, if all have */
inline conclude() {
    if
    :: state[own] == SCANNING && !waiting[own] && requester[own] == NOBODY -> take(true)
    :: state[own] == SCANNING && !waiting[own] && requester[own] != NOBODY -> answer(offers[own])
    :: else
    fi
}

/* Scan._ask_peers. Under `lookahead` it asks only one that visibly has a part to spare, if there is one. */
inline ask_peers() {
    d_step {
        some = 0; others = 0;
        for (i : 0 .. N - 1) {
            part = SEES_HELD(i);
            peer = (task == SEARCH && i != me -> WANTED(part, own) : 0);
            peer = (peer -> 1 + FULL_BEFORE(part, peer) : 0);
            some = some | (peer -> BIT(i) : 0);
            others = others | (peer && !PAPER && SEES_SPARE(i, peer - 1) -> BIT(i) : 0)
        }
        part = 0
    }
    if
    :: others -> pick(peer, others); some = BIT(peer)
    :: else
    fi;
    d_step {
        if
        :: requester[own] != NOBODY && AFTER(requester[own]) == 0 -> some = WITHOUT(some, STATION(requester[own]))
        :: else
        fi;
        say_to_all(REQUEST, some);
        waiting[own] = some;
        state[own] = SCANNING
    }
}

inline choose_copy() {
    if
    :: old_copy = false
    :: !HAS(have_written, me) && have_written -> old_copy = true
    fi
}

/* Scan.begin */
inline begin() {
    to_begin = WITHOUT(to_begin, me);
    part = LAST_FULL(SEES_HELD(me));
    if
    :: part == CYCLES || HAS_SEARCHED(part) -> own = NOBODY; take(true)
    :: else -> own = SEARCH_OF(me, part); ask_peers(); conclude()
    fi
}

/* Scan._on_request */
inline on_request() {
    d_step {
        find(own, me, peer);
        others = SEES_HELD(me);
        some = WANTED(others, peer);
        i = FULL_BEFORE(others, some)
    }
    if
    :: own != NOBODY /* a repeat */
    :: own == NOBODY && (!some || HAS_SEARCHED(i)) -> say(FAILURE, me, peer)
    :: else ->
        own = SEARCH_OF(me, i);
        requester[own] = peer;
        pick(part, some);
        giving[own] = BIT(part);
        if
        :: SEES_SPARE(me, AFTER(own)) -> answer(true)
        :: else -> ask_peers(); conclude()
        fi
    fi
}

/* Scan._on_answer */
inline on_answer(what) {
    if
    :: HAS(waiting[own], peer) ->
        waiting[own] = WITHOUT(waiting[own], peer);
        offers[own] = offers[own] | (what == RELEASE -> BIT(peer) : 0);
        conclude()
    :: else
    fi
}

/* Scan.receive, for the reply to a release */
inline on_reply(what) {
    find(own, me, peer);
    if
    :: own != NOBODY && state[own] == RELEASING && what == ACKNOWLEDGEMENT -> take(false)
    :: own != NOBODY && state[own] == RELEASING && what == DECLINE -> d_step { close() }
    :: else
    fi
}

inline fetch(what, to) {
    pick(peer, MAIL(what, to));
    if
    :: MAIL(what, to) = WITHOUT(MAIL(what, to), peer)
    :: repeats < REPEATS -> repeats++
    fi
}

inline answers(what, after) {
    atomic {
        after < CYCLES && MAIL(what, SEARCH_OF(me, after)) ->
        own = SEARCH_OF(me, after); fetch(what, own); on_answer(what); end_step()
    }
}

proctype Workstation(byte me) {
end:
    do
    :: atomic { HAS(to_begin, me) -> choose_copy(); begin(); end_step() }
    :: atomic { MAIL(REQUEST, me) -> fetch(REQUEST, me); choose_copy(); on_request(); end_step() }
    :: answers(RELEASE, 0)
    :: answers(RELEASE, 1)
    :: answers(FAILURE, 0)
    :: answers(FAILURE, 1)
    :: atomic { MAIL(ACKNOWLEDGEMENT, me) -> fetch(ACKNOWLEDGEMENT, me); on_reply(ACKNOWLEDGEMENT); end_step() }
    :: atomic { MAIL(DECLINE, me) -> fetch(DECLINE, me); on_reply(DECLINE); end_step() }
    od
}

/* A new stamp: all memories start afresh, and whatever is on its way will be dropped. */
inline new_stamp() {
    for (i : 0 .. SEARCHES - 1) {
        state[i] = ACTIVE; requester[i] = NOBODY; giving[i] = 0; waiting[i] = 0; offers[i] = 0
    }
    for (i : 0 .. 5 * SEARCHES - 1) { mail[i] = 0 }
    for (i : 0 .. N - 1) { owes[i] = 0; held_at_reset[i] = holds[i] }
    busy = 0; to_begin = 0; have_written = 0
}

/* agenda.with_roots: those with room for an exposed part, or else for one that a peer might give up. */
inline find_roots() {
    for (i : 0 .. N - 1) {
        some = (task == CLAIM -> exposed & ROOM_FOR(i) : 0);
        part = LAST_FULL(holds[i]);
        for (peer : 0 .. N - 1) {
            some = some | (task == SEARCH && peer != i && part < CYCLES -> WANTED(holds[peer], SEARCH_OF(i, part)) : 0)
        }
        if
        :: some -> to_begin = to_begin | BIT(i); owes[i] = 1; busy++
        :: else
        fi
    }
}

/* paper._is_proven, and the search after which deadlines._scan lets the deadlines give way */
#define NO_GAIN (PAPER -> exposed == exposed_at_reset : !gained)
#define PROVEN (task == SEARCH && !interrupted && NO_GAIN)

/* core._reset and the policy's next_pass */
inline reset() {
    new_stamp();
    others = PROVEN;
    task = CLAIM;
    find_roots();
    if
    :: !busy && exposed && !others -> task = SEARCH; find_roots()
    :: else
    fi;
    settled = !busy; interrupted = false; gained = false;
    exposed_at_reset = exposed
}

/* membership.retry, which follows any loss, crash or time-out. One message may stay on its way. */
inline abandon() {
    if
    :: skip
    :: pick(peer, BIT(SEARCHES) - 1);
       pick(part, 31);
       if
       :: MAIL(part, peer) -> stale_to = peer; stale_type = part; pick(stale_from, MAIL(part, peer))
       :: else
       fi
    fi;
    d_step { new_stamp(); interrupted = true; gained = false; abandons++ }
}

/* core.receive: its stamp is not the line's, so it is dropped. */
inline deliver_stale() { stale_to = NOBODY; stale_type = 0; stale_from = 0 }

init {
    atomic {
        choose_graph();
        exposed = ALL;
        for (i : 0 .. N - 1) { run Workstation(i) }
        end_step()
    }
    do
    :: atomic { !busy && !settled -> d_step { reset() }; end_step() }
    :: atomic { busy && abandons < ABANDONS -> abandon(); end_step() }
    :: atomic { stale_to != NOBODY -> deliver_stale() }
    :: timeout -> break
    od;
    assert(settled);
    d_step {
        for (i : 0 .. PARTS - 1) { some = some + !HAS(exposed, i) }
        assert(some == maximum)
    }
}
