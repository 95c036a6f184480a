"""The plan and the labels, to keep or to print."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse

from coordinator.reports.files import FORMS
from coordinator.review.review import review_of
from coordinator.review.sheets import workbook_with_review
from coordinator.web.site import Site

Name = Annotated[str | None, Query(max_length=1000)]
Form = Annotated[Literal["html", "xlsx", "csv", "json"], Query(alias="format")]


class Attachment(Response):
    media_type = "application/octet-stream"


def routes(site: Site) -> APIRouter:
    router = APIRouter(prefix="/api", tags=["line"])

    @router.get("/report", response_class=Attachment)
    def report(form: Form = "html") -> Response:
        """The plan as a file, as `paintline show --out` writes it."""
        plan = site.lookout.look().plan
        headers = {"Content-Disposition": f'attachment; filename="plan-cycle-{plan.cycle + 1}.{form}"'}
        if form == "xlsx":
            review = site.lookout.consult(lambda desk: review_of(desk.scene(), plan.orders))
            return Attachment(workbook_with_review(plan, review), headers=headers)
        return Attachment(FORMS[f".{form}"](plan), headers=headers)

    @router.get("/labels", response_class=HTMLResponse)
    def labels(batch: Name = None, order: Name = None, part: Name = None) -> Response:
        """Labels to print: of a batch, an order or a part, or else of all that has yet to be painted."""
        from coordinator.reports.labels import POLICY, labels_of, to_label

        plan = site.lookout.look().plan
        page = labels_of(plan, to_label(plan, batch=batch, order=order, part=part))
        return HTMLResponse(page, headers={"Content-Security-Policy": f"{POLICY}; frame-ancestors 'none'"})

    return router
