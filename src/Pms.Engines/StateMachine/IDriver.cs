namespace Pms.Engines.StateMachine;

/// <summary>Whoever runs the state machine. It has the clocks and makes the random choices.</summary>
internal interface IDriver
{
    /// <summary>A draw is asked for only where the probability lies strictly between 0 and 1.</summary>
    bool Happens(Chance chance);

    void Take(Notice notice);
}

internal enum ChanceKind : byte
{
    InitialFailure,
    StartFailure,
    Uncovered,

    /// <summary>A <c>fails</c> rule takes effect. The subject is the rule; for the others it is a component.</summary>
    Dependency,

    /// <summary>A task finds a failure. The subject counts through all the tasks' findings.</summary>
    Finding,

    /// <summary>A task's <c>then</c> takes effect. The subject counts through all the tasks' follow-ups.</summary>
    FollowUp,

    /// <summary>A phase's <c>then</c> is taken. The subject counts through all the phases' branches.</summary>
    Branch,

    /// <summary>Not a draw, but a question to the clocks: did this task come due at the present instant?</summary>
    CameDueNow,

    /// <summary>Likewise: is this component at least as old as the number given in place of a probability?</summary>
    IsOldEnough,

    /// <summary>Likewise, for a bin that the driver counts: had it fewer parts than that when the step began?</summary>
    HasTooFew,
}

internal readonly record struct Chance(ChanceKind Kind, int Subject, double Probability)
{
    public bool AsksClocks => Kind >= ChanceKind.CameDueNow;
}

/// <summary>What a driver can make happen. At one instant the stages come in this order.</summary>
/// <remarks>A <see cref="Stimulus"/> has room for 16 kinds.</remarks>
internal enum StimulusKind : byte
{
    /// <summary>A component's repair is finished, or its replacement.</summary>
    WorkEnds,

    /// <summary>The subject is a task. With the last, this is one stage.</summary>
    TaskEnds,

    /// <summary>The subject is a stock. With the next two, this is one stage.</summary>
    PartArrives,

    Inspection,

    /// <summary>A crew can begin. The subject is a job: a component, or a task counted on from those.</summary>
    DelayEnds,

    /// <summary>A component reaches the age at which it is replaced.</summary>
    Replacement,

    /// <summary>A task comes due by the calendar or an hour meter. With the last, this is one stage.</summary>
    TaskDue,

    /// <summary>A component's present life ends. It fails, or reaches its next state of wear if it has one.</summary>
    Failure,

    /// <summary>The subject is the phase that is entered.</summary>
    Phase,

    /// <summary>A crew goes on or off duty. With the next, this is one stage.</summary>
    CrewShift,

    /// <summary>A stoppage begins or ends.</summary>
    Stoppage,

    /// <summary>
    /// Like the next, this is no stage but a question, which comes alone and changes nothing: which <c>then</c> is
    /// taken?
    /// </summary>
    PassEnds,

    /// <summary>What is the outcome? The subject is a place among the <c>Endings</c> of the outcome list.</summary>
    TrialEnds,
}

/// <summary>It is one number, so that it stays in a register.</summary>
internal readonly record struct Stimulus
{
    private const int KindBits = 4;

    public Stimulus(StimulusKind kind, int subject) => Number = subject << KindBits | (int)kind;

    public int Number { get; }

    public StimulusKind Kind => (StimulusKind)(Number & ((1 << KindBits) - 1));

    public int Subject => Number >> KindBits;

    public void Deconstruct(out StimulusKind kind, out int subject)
    {
        kind = Kind;
        subject = Subject;
    }
}

internal enum NoticeKind : byte
{
    /// <summary>The component now ages as <see cref="Notice.Ageing"/> says, with the value as its stress.</summary>
    Pace,

    /// <summary>In place of that: it ages with its cohort, until a notice of its pace or one that stops it.</summary>
    InStep,

    /// <summary>Like the next four, this stops its ageing until another <see cref="Pace"/>.</summary>
    Failed,

    Repaired,

    /// <summary>It is as new, and whatever work or inspection it awaited is off.</summary>
    Renewed,

    ReplacementBegins,

    /// <summary>The phase being entered gives it another life.</summary>
    LifeChanges,

    /// <summary>Its repair or replacement makes progress from now on.</summary>
    WorkRuns,

    WorkPauses,

    AwaitsInspection,

    Found,

    /// <summary>The subject is a stock, as it is for the next.</summary>
    PartTaken,

    OutOfParts,

    /// <summary>
    /// The subject is a <see cref="Gauge"/>, or a watch counted on from <see cref="Gauge.FirstWatch"/>.
    /// </summary>
    Level,

    /// <summary>An outage has begun with this component failed and not inactive.</summary>
    Involved,

    /// <summary>
    /// It is a cause of the outage that has begun, with the value as its share. The notice's cause says whether it is
    /// only being replaced or stopped, or is a common cause, whose share is a part of its members'.
    /// </summary>
    Blamed,

    /// <summary>Likewise, of the leaving for a path that the next two tell of.</summary>
    BlamedForLeaving,

    /// <summary>The phase is to be left at once, by its <c>leave when</c> with this index.</summary>
    Leaves,

    /// <summary>The phase's <c>then</c> with this index is taken.</summary>
    Branches,

    /// <summary>The trial has the outcome with this number.</summary>
    Outcome,

    /// <summary>It has reached its next state of wear. Like the next, this stops its ageing.</summary>
    Worn,

    /// <summary>A task has taken the value, as a share, off its age.</summary>
    Restored,

    /// <summary>A task has stopped it.</summary>
    Stopped,

    /// <summary>Its hour meter runs from now on if the value is 1, and stands if it is 0.</summary>
    HourMeter,

    /// <summary>A crew is called for a job: a component's repair, or a task counted on from the components.</summary>
    CrewCalled,

    /// <summary>The subject is a task, as it is for the next two.</summary>
    TaskDue,

    TaskRuns,

    TaskPauses,

    /// <summary>The subject is one of the <see cref="Meters"/>, and the value its new level.</summary>
    Meter,

    /// <summary>That meter counts one more.</summary>
    Counted,
}

/// <summary>Which of a component's lives is being used up.</summary>
internal enum Ageing : byte
{
    None,
    Operating,

    /// <summary>Its life, with the hazard scaled by its dormancy.</summary>
    Dormant,

    StandbyLife,
}

/// <summary>Why a component failed, or was made new.</summary>
internal enum Cause : byte
{
    None,
    Wear,
    Initial,
    Start,
    Dependency,
    CommonCause,
    PhaseRenewal,
    Replacement,
    RepairOfAnother,
    Task,
}

/// <summary>Counts whose integral over time is reported.</summary>
internal enum Gauge
{
    CrewsAtWork,
    WaitingForCrew,
    WaitingForPart,
    FirstWatch,
}

/// <summary>Tells the driver of what bears on its clocks or its records. For a renewal the value is its cost.</summary>
internal readonly record struct Notice(NoticeKind Kind, Ageing Ageing, Cause Cause, int Subject, double Value)
{
    public Notice(NoticeKind kind, int subject, Cause cause = Cause.None, double value = 0)
        : this(kind, Ageing.None, cause, subject, value)
    {
    }
}

/// <summary>What holds of the whole system once it has settled.</summary>
[Flags]
internal enum Status : byte
{
    None = 0,
    Down = 1,

    /// <summary>In a phase that lasts until repaired, a component is still failed, or a task is due.</summary>
    AwaitsRepair = 2,

    /// <summary>The phase can never end: one of those can never be repaired here, or work can never go on.</summary>
    Stuck = 4,

    /// <summary>A stoppage is on, in one of its phases.</summary>
    Halted = 8,

    /// <summary>A job is ready, and will advance once its crew is on duty.</summary>
    AwaitsShift = 16,

    /// <summary>A <c>leave when</c> applies.</summary>
    Leaves = 32,
}
