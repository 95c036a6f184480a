"""What a write means, for the counts and for the log of a replay."""


def events(before, change, process):
    if process is None:
        if change.floor and not change.anew and change.floor.gate_due == before.floor.cycle < before.floor.gate_due:
            yield "gate opened early"
        if change.negotiation and change.negotiation.on_hold:
            yield "agents held"
    elif change.floor:
        yield "lease expired" if len(change.floor.silent) > len(before.floor.silent) else "back after a silence"
        if before.having("loaded") and len(change.floor.silent) > len(before.floor.silent):
            yield "lease expired with parts loaded"
    elif (after := change.negotiation) and after.current:
        if after.current.interrupted:
            yield "pass timed out" if after.retries > before.negotiation.retries else "pass abandoned"
            if set(before.negotiation.current.busy) - set(after.current.roots):
                yield "path broken half-way"
        elif after.stamp != before.negotiation.stamp:
            yield f"{before.setup.policy} pass: {after.current.task}"


def told(change):
    words = [f"version {change.version}"]
    if change.receipt and change.receipt.event:  # without a key of its own, a command gets a random one
        words.append(change.receipt.command)
    if change.setup:
        words.append(str(change.setup))
    if change.agents is not None:
        words.append("joins")
    if floor := change.floor:
        words.append(f"cycle {floor.cycle}, gate due {floor.gate_due}, silent {list(floor.silent)}")
        words += (f"{name} {it}" for name, it in (*floor.stops.items(), *floor.set_ups.items()))
    if change.entries:
        words += (f"entry {number}: {entry.text}" for number, entry in change.entries.items())
    if change.dues is not None:
        words.append(f"dues { {order: due.cycle for order, due in change.dues.items()} }")
    if change.advice:
        words.append(f"advice {change.advice}")
    if change.tools:
        words.append(f"tools {change.tools}")
    if change.negotiation:
        words.append(_negotiation(change.negotiation))
    if change.parts:
        words.append(", ".join(map(_part, change.parts)))
    return "; ".join(words)


def _negotiation(negotiation):
    current = negotiation.current
    if negotiation.settled:
        return "settled"
    if current is None:
        return f"negotiation {negotiation.number}{'' if negotiation.replan else ', a roll call'}"
    if current.stage == "cycle":
        aim = f" of priority {current.priority} in cycle {current.cycle}"
    else:
        aim = f" {current.coat!r} by {current.moves} moves" * bool(current.coat) + f" {current.deadlines or ''}"
    state = "abandoned" if current.interrupted else f"busy [{' '.join(current.busy)}]"
    return f"pass {negotiation.stamp} {current.stage}/{current.task}{aim.rstrip()} {state}"


def _part(part):
    holder = f" on {part.curr_assignment}" if part.curr_assignment else ""
    status = "stranded" if part.stranded else part.part_status
    later = "".join(f" then {coat.workstation} in {coat.cycle}" for coat in part.later)
    return f"{part.part_id} {status}{holder}{f' in {part.cycle}' if part.cycle else ''}{later}"
