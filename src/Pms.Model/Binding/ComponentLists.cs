using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Model.Binding;

/// <summary>The components that a list in a phase or a strategy covers. A gate covers those beneath it.</summary>
internal sealed class ComponentLists(EventNames names, EventGraph events)
{
    public int[] Events(Declaration setting, Scope scope) => names.Events(setting.Names, scope);

    public int[] Components(Declaration setting, Scope scope) => [.. events.ComponentsBeneath(Events(setting, scope))];

    public string NameOf(int e) => events.NameOf(e);

    /// <summary>The value that each component gets from the settings of one kind. None may get two.</summary>
    public Dictionary<int, T> Each<T>(Placed block, Keyword kind, Func<Declaration, T?> valueOf)
    {
        Dictionary<int, T> values = [];
        Dictionary<int, Declaration> givenBy = [];
        foreach (Declaration setting in block.Settings(kind))
        {
            T? value = valueOf(setting);
            int[] beneath = events.Beneath(Events(setting, block.Scope));
            int[] covered = [.. beneath.TakeWhile(events.IsComponent)];

            // Each member of a 'for each' goes through the gates on the way, too.
            names.CountReferences(block.Kind == Keyword.Task ? beneath.Length : covered.Length, setting.At);
            foreach (int c in covered)
            {
                if (!givenBy.TryAdd(c, setting))
                {
                    block.Scope.Error(
                        Code.SetTwice,
                        setting.At,
                        $"'{kind.Word()}' is given twice for '{events.NameOf(c)}'.",
                        $"It is first given {givenBy[c].At.SeenFrom(setting.At)}.");
                    break;
                }

                if (value is not null)
                {
                    values[c] = value;
                }
            }
        }

        return values;
    }
}
