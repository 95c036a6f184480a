"""The checker's own account of the line, from the stored changes alone. It shares no rule with the product."""


class Ledger:
    def __init__(self):
        self.setup = self.floor = self.negotiation = None
        self.tools, self.agents = {}, {}
        self.parts = {}  # unloaded, cancelled and archived ones too
        self.archived = set()

    def apply(self, change):
        if change.anew:
            self.parts, self.archived = {}, set()
        for fact in ("setup", "floor", "negotiation", "tools", "agents"):
            if (value := getattr(change, fact)) is not None:
                setattr(self, fact, value)
        self.parts.update((part.part_id, part) for part in change.parts)
        self.archived.update(change.archived)

    @property
    def names(self):
        return list(self.setup.shop.workstations)

    @property
    def working(self):
        return [name for name in self.names if name not in self.floor.down and name not in self.floor.silent]

    def having(self, *statuses):
        return [part for part in self.parts.values() if part.part_status in statuses]

    def needs(self, name, part):
        shop = self.setup.shop
        return shop.workstations[name].tools.get(part.opn_type, shop.operations[part.opn_type])

    def suits(self, name, part):
        workstation = self.setup.shop.workstations.get(name)
        return (
            workstation is not None
            and name in part.workstations
            and name not in part.rejected_by
            and part.pin in (None, name)
            and (workstation.width is None or part.part_dim[0] <= workstation.width[1])
        )

    def options(self, part):
        equipped = (name for name in self.working if all(self.tools[tool] for tool in self.needs(name, part)))
        return frozenset(name for name in equipped if self.suits(name, part))

    def first_free(self):
        first = dict.fromkeys(self.working, max(self.floor.cycle, self.floor.gate_due) + 1)
        for part in self.having("loaded"):
            if part.curr_assignment in first:
                first[part.curr_assignment] = max(first[part.curr_assignment], part.cycle + 1)
        return first
