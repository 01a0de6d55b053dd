namespace Fleet.Scenarios.Studies;

/// <summary>One battery of a study, under the names that the study file uses.</summary>
/// <param name="Strategy">The strategy's label, which is its kind unless the study says more.</param>
/// <param name="Seed">Null where the forecaster has no noise to draw.</param>
/// <param name="Swept">Null for a cell of the main comparison.</param>
internal sealed record StudyCell(string Zone, string Forecaster, string Strategy, long? Seed, SweptValue? Swept);

/// <param name="Value">As written.</param>
internal sealed record SweptValue(string Setting, string Value);

/// <summary>A comparison, as one fleet. Each cell is the battery, and the group, with the same index.</summary>
internal sealed record Study(Scenario Scenario, IReadOnlyList<StudyCell> Cells);
