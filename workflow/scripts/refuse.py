"""Fail with the reason why a dataset cannot start."""

from rule import running_rule

from clique_core.errors import InputError

with running_rule(kernels=False) as (job, rule):
    raise InputError(rule.params.problem)
