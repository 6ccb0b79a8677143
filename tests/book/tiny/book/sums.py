# %% [markdown]
# # Sums

# %% tags=["parameters"]
terms = 3
notes_file = ""

# %%
print(sum(range(terms)))
