/* One cycle of the negotiation: workstation_agent/protocol/scan.py, under the pass loop of paper.py.
 *
 * Sets of workstations and of parts are bit masks. A step is atomic because the product's is: its one write is
 * refused and decided again if anything came between. graphs.pml, which the test writes, sets N, PARTS, ABANDONS
 * and REPEATS, and has choose_graph(), which fills `fits` and `maximum`.
 */

#include "graphs.pml"

#define BIT(i) (1 << (i))
#define HAS(set, i) ((set) & BIT(i))
#define WITHOUT(set, i) ((set) & ~BIT(i))
#define NOBODY N

#define REQUEST 0
#define RELEASE 1
#define FAILURE 2
#define ACKNOWLEDGEMENT 3
/* The senders of the messages of one type that are on their way to one receiver. They arrive in any order. */
#define MAIL(what, to) mail[4 * (to) + (what)]

mtype = { ACTIVE, SCANNING, RELEASING, CLOSED, CLAIM, SEARCH };

byte fits[N], maximum;

/* The blackboard */
byte holds[N], exposed;
mtype task;
byte roots, busy;
bool interrupted, settled;
byte held_at_reset[N], exposed_at_reset;

/* scan.Memory */
mtype state[N] = ACTIVE;
byte requester[N] = NOBODY, waiting[N], offers[N], first_offer[N] = NOBODY;

byte mail[4 * N];
byte stale_type, stale_from, stale_to = NOBODY;  /* a message that has outlived its pass */
byte abandons, repeats;

byte i, peer, part, asked, seen;  /* scratch, zero between steps */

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

inline end_step() { d_step { i = 0; peer = 0; part = 0; asked = 0; seen = 0 } }

inline say(what, to) { MAIL(what, to) = MAIL(what, to) | BIT(me) }

inline say_to_all(what, set) {
    for (i : 0 .. N - 1) {
        if
        :: HAS(set, i) -> say(what, i)
        :: else
        fi
    }
}

inline close() { state[me] = CLOSED; offers[me] = 0; first_offer[me] = NOBODY }

/* Every part is exposed or has one holder, whom it fits and who holds no other. */
inline check_holders() {
    seen = exposed;
    for (i : 0 .. N - 1) {
        assert((seen & holds[i]) == 0 && (holds[i] & ~fits[i]) == 0 && (holds[i] & (holds[i] - 1)) == 0);
        seen = seen | holds[i]
    }
    assert(seen == BIT(PARTS) - 1)
}

/* Scan._take: an exposed part if there is one, else the first release. */
inline take() {
    if
    :: HAS(busy, me) && !holds[me] && (fits[me] & exposed) ->
        pick(part, fits[me] & exposed);
        holds[me] = BIT(part);
        exposed = WITHOUT(exposed, part)
    :: HAS(busy, me) && !holds[me] && !(fits[me] & exposed) && offers[me] ->
        peer = first_offer[me];
        assert(state[peer] == RELEASING && requester[peer] == me);
        holds[me] = holds[peer];
        holds[peer] = 0;
        busy = busy | BIT(peer);
        offers[me] = WITHOUT(offers[me], peer);
        say(ACKNOWLEDGEMENT, peer)
    :: else
    fi;
    d_step {
        if
        :: HAS(busy, me) -> busy = WITHOUT(busy, me); say_to_all(FAILURE, offers[me])
        :: else
        fi;
        close();
        check_holders()
    }
}

/* Scan._answer */
inline answer(replaceable) {
    if
    :: replaceable -> state[me] = RELEASING; say(RELEASE, requester[me])
    :: else -> close(); say(FAILURE, requester[me])
    fi
}

/* Scan._all_answered */
inline all_answered() {
    if
    :: requester[me] == NOBODY -> take()
    :: else -> answer(offers[me])
    fi
}

/* Scan._ask_peers */
inline ask_peers(old_copy) {
    d_step {
        for (i : 0 .. N - 1) {
            if
            :: task == SEARCH && i != me && i != requester[me] && ((old_copy -> held_at_reset[i] : holds[i]) & fits[me]) ->
                asked = asked | BIT(i)
            :: else
            fi
        }
        say_to_all(REQUEST, asked);
        waiting[me] = asked;
        state[me] = SCANNING
    }
}

/* The first move of a pass. A step that writes nothing may rest on a copy as old as the pass. */
inline join_scan() {
    if
    :: requester[me] != NOBODY && (fits[me] & exposed_at_reset) -> answer(true)
    :: requester[me] == NOBODY || !(fits[me] & exposed_at_reset) -> ask_peers(true)
    :: requester[me] == NOBODY || !(fits[me] & exposed) -> ask_peers(false)
    fi;
    if
    :: state[me] == SCANNING && !waiting[me] -> all_answered()
    :: else
    fi
}

/* Scan._on_request */
inline on_request() {
    if
    :: peer == requester[me]
    :: peer != requester[me] && (state[me] != ACTIVE || HAS(roots, me)) -> say(FAILURE, peer)
    :: else ->
        assert(holds[me] & fits[peer]);
        requester[me] = peer;
        join_scan()
    fi
}

/* Scan._on_answer */
inline on_answer(what) {
    waiting[me] = WITHOUT(waiting[me], peer);
    if
    :: what == RELEASE ->
        first_offer[me] = (offers[me] -> first_offer[me] : peer);
        offers[me] = offers[me] | BIT(peer)
    :: else
    fi;
    if
    :: !waiting[me] -> all_answered()
    :: else
    fi
}

/* Scan.receive */
inline receive(what) {
    pick(peer, MAIL(what, me));
    if
    :: MAIL(what, me) = WITHOUT(MAIL(what, me), peer)
    :: repeats < REPEATS -> repeats++
    fi;
    if
    :: what == REQUEST -> on_request()
    :: (what == RELEASE || what == FAILURE) && state[me] == SCANNING && HAS(waiting[me], peer) -> on_answer(what)
    :: what == ACKNOWLEDGEMENT && state[me] == RELEASING && peer == requester[me] -> take()
    :: what == FAILURE && state[me] == RELEASING && peer == requester[me] -> say_to_all(FAILURE, offers[me]); close()
    :: else
    fi;
    end_step()
}

proctype Workstation(byte me) {
end:
    do
    :: atomic { HAS(busy & roots, me) && state[me] == ACTIVE -> join_scan(); end_step() }
    :: atomic { MAIL(REQUEST, me) -> receive(REQUEST) }
    :: atomic { MAIL(RELEASE, me) -> receive(RELEASE) }
    :: atomic { MAIL(FAILURE, me) -> receive(FAILURE) }
    :: atomic { MAIL(ACKNOWLEDGEMENT, me) -> receive(ACKNOWLEDGEMENT) }
    od
}

/* A new stamp: all memories start afresh, and whatever is on its way will be dropped. */
inline new_stamp() {
    for (i : 0 .. N - 1) {
        state[i] = ACTIVE; requester[i] = NOBODY; waiting[i] = 0; offers[i] = 0; first_offer[i] = NOBODY
    }
    for (i : 0 .. 4 * N - 1) { mail[i] = 0 }
}

/* The workstations without a part that one of these parts would fit. */
inline roots_for(parts) {
    for (i : 0 .. N - 1) {
        if
        :: !holds[i] && (fits[i] & (parts)) -> roots = roots | BIT(i)
        :: else
        fi
    }
}

/* paper._is_proven */
#define PROVEN (task == SEARCH && !interrupted && exposed == exposed_at_reset)

/* core._reset and paper.next_pass */
inline reset() {
    new_stamp();
    roots = 0;
    roots_for(exposed);
    if
    :: roots -> task = CLAIM
    :: !roots && (PROVEN || !exposed)
    :: else -> task = SEARCH; roots_for(~exposed)
    fi;
    busy = roots; settled = !roots; interrupted = false;
    exposed_at_reset = exposed;
    for (i : 0 .. N - 1) { held_at_reset[i] = holds[i] }
}

/* membership.retry, which follows any loss, crash or time-out. One message may stay on its way. */
inline abandon() {
    if
    :: skip
    :: pick(peer, BIT(N) - 1);
       pick(part, 15);
       if
       :: MAIL(part, peer) -> stale_to = peer; stale_type = part; pick(stale_from, MAIL(part, peer))
       :: else
       fi
    fi;
    d_step { new_stamp(); busy = 0; interrupted = true; abandons++ }
}

/* core.receive: its stamp is not the line's, so it is dropped. */
inline deliver_stale() { stale_to = NOBODY; stale_type = 0; stale_from = 0 }

init {
    atomic {
        choose_graph();
        exposed = BIT(PARTS) - 1;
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
        for (i : 0 .. N - 1) { seen = seen + (holds[i] != 0) }
        assert(seen == maximum)
    }
}
