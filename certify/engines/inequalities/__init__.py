"""Refute a graph by linear inequalities that every Hamilton cycle obeys.

They are the degree equations, the subtour inequalities of Dantzig, Fulkerson and Johnson, and
Edmonds' blossom inequalities. If an LP with some of them has no solution, then by Farkas' lemma its
duals weigh them into a contradiction. Those weights, as whole numbers, are the certificate.
"""
