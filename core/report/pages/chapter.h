/* What the pages are written from. They are digests of the specs, since a summary is gone by the
 * time that the page of the whole is due.
 *
 *   chapter  an experiment.json with {name, sections}; a spec outside any has one with no name
 *   section  {name, title, folder, command, links, notes, provenance, claims, items}
 *   item     a figure or a table: see item.h
 */
#ifndef CDLAB_REPORT_CHAPTER_H
#define CDLAB_REPORT_CHAPTER_H

#include "store/summary.h"

/* Each returns a new reference. */
json_t *chapter_create(const char *name, const json_t *experiment);
json_t *section_create(const summary *results, const char *folder);

/* Its title, or else its name, or else that of its first section. */
const char *chapter_title(const json_t *chapter);
/* All the claims of its sections. */
json_t *chapter_claims(cdlab_pool *pool, const json_t *chapter);
/* The figure that its key `figure` names, or else its first; NULL if it has none. */
const json_t *chapter_figure(cdlab_pool *pool, const json_t *chapter, const char **folder);
/* The BibTeX entries of its paper and its data sets, or NULL. */
const char *chapter_bibtex(cdlab_pool *pool, const json_t *chapter);
/* For each key of the sections' provenance, the set of its values. */
json_t *chapters_provenance(cdlab_pool *pool, const json_t *chapters);

#endif
