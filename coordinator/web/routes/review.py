"""How a day or a week went."""

from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from coordinator.review.review import Review, review_of
from coordinator.review.sheets import review_workbook
from coordinator.web.replies import answers, reply
from coordinator.web.routes.downloads import Attachment
from coordinator.web.site import Site

Form = Annotated[Literal["json", "xlsx"], Query(alias="format")]


def routes(site: Site) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["line"])

    @router.get("/review", responses=answers(Review))
    def review(day: date | None = None, week: bool = False, form: Form = "json") -> Response:
        """A day, by default today, or its whole week, as `paintline review` gives it."""
        orders = site.lookout.look().plan.orders
        made = site.lookout.consult(lambda desk: review_of(desk.scene(), orders, day, week=week))
        if form == "json":
            return reply(made)
        name = f"review-{'week-of-' if week else ''}{made.first_day}.xlsx"
        return Attachment(review_workbook(made), headers={"Content-Disposition": f'attachment; filename="{name}"'})

    return router
