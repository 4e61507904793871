from django.urls import include, path

from proposals.pages.drafting import (
    appendix_e,
    changes,
    check,
    loads,
    overview,
    schedule_files,
    starting,
    tools,
    train,
    values,
)

draft = [
    path("", overview.overview, name="draft"),
    path("upload/", schedule_files.add_trains, name="draft-upload"),
    path("trains/<int:number>/", train.edit_train, name="draft-train"),
    path("trains/<int:number>/loads/", loads.choose_loads, name="draft-loads"),
    path("trains/<int:number>/legs/", overview.legs, name="draft-legs"),
    path("trains/<int:number>/more/", appendix_e.more_details, name="draft-train-more"),
    path("trains/<int:number>/points.<slug:kind>", train.points_sheet, name="draft-points-sheet"),
    path("values/", values.edit_values, name="draft-values"),
    path("values/template.<slug:kind>", values.template, name="draft-values-sheet"),
    path("values/sheet/", changes.add_from_sheet, name="draft-change-sheet"),
    path("values/<int:number>/", changes.edit_value, name="draft-value"),
    path("values/<int:number>/<slug:slug>/", tools.work_out, name="draft-tool"),
    path("check/", check.check_answers, name="draft-check"),
    path("discard/", starting.discard, name="draft-discard"),
]

urlpatterns = [
    path("tovrs/new/", starting.new_tovr, name="tovr-new"),
    path("tovrs/sample.cif", starting.sample_train, name="tovr-sample"),
    path("changes/new/", starting.new_change, name="change-new"),
    path("cases/<slug:reference>/copy/", starting.copy_tovr, name="tovr-copy"),
    path("cases/<slug:reference>/draft/", include(draft)),
]
