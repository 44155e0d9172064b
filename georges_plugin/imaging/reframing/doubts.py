"""Why a scan was not reframed, in the words of the report."""

MAY_BE_SPREAD = "this may be a spread, but its gutter is unclear, so it was not reframed"
TOO_STEEP = "this lies at more than five degrees, so it was not reframed"
NAME_TAKEN = "another scan has the name of one of its halves, so it was not reframed"
SPLIT_AS_PUBLISHED = (
    "this stays split or whole as it is published, to keep its address; see --new-addresses"
)
NOT_REFRAMED = MAY_BE_SPREAD, TOO_STEEP, NAME_TAKEN, SPLIT_AS_PUBLISHED
